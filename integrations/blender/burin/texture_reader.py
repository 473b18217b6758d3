"""Follows a shader's input back to an image, and copies that out of Blender."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from mathutils import Euler, Matrix

from . import limits
from .errors import Unsendable
from .image_files import Texture
from .shader_nodes import node_behind, source_of

ALPHA = 3


@dataclass
class Tiles:
    """The files of a UDIM image by their numbers. Blender gives the pixels of only the first tile."""

    extension: str
    files: dict[int, bytes]


def uv_transform(image_node: Any, uv_map: str) -> Any:
    """That of a Mapping node before the image, or None."""
    vector, transform = image_node.inputs["Vector"], None
    if mapping := node_behind(vector, "MAPPING"):
        vector, *settings = (mapping.inputs[name] for name in ("Vector", "Location", "Rotation", "Scale"))
        if mapping.vector_type not in ("POINT", "TEXTURE") or any(each.is_linked for each in settings) or not vector.is_linked:
            raise Unsendable("its Mapping node is not a fixed transform of the UVs")
        location, rotation, scale = (each.default_value[:] for each in settings)
        matrix = Matrix.LocRotScale(location, Euler(rotation), scale)
        if matrix != Matrix():
            transform = np.array(matrix.inverted_safe() if mapping.vector_type == "TEXTURE" else matrix)[:2, [0, 1, 3]]
    source = source_of(vector)
    is_uv = source is None or (source.node.type in ("TEX_COORD", "UVMAP") and source.name == "UV")
    if not is_uv or image_node.projection != "FLAT" or (source and getattr(source.node, "uv_map", "") not in ("", uv_map)):
        raise Unsendable(f'its image does not lie on the UV map "{uv_map}"')
    if transform is not None and image_node.extension != "REPEAT":
        raise Unsendable("its image is moved by a Mapping node, and does not repeat")
    return transform


def read_tiles(image: Any) -> Tiles:
    if image.is_dirty:
        raise Unsendable(f'the UDIM image "{image.name}" is not saved')
    pattern = bpy.path.abspath(image.filepath, library=image.library)
    files = {packed.tile_number: packed.packed_file.data for packed in image.packed_files}
    for number in (tile.number for tile in image.tiles if tile.number not in files):
        row, column = divmod(number - 1001, 10)
        path = Path(pattern.replace("<UDIM>", str(number)).replace("<UVTILE>", f"u{column + 1}_v{row + 1}"))
        try:
            if path.stat().st_size > limits.FILE_BYTES:
                raise Unsendable(f"{path.name} has more than {limits.FILE_BYTES:,} bytes")
            files[number] = path.read_bytes()
        except OSError as error:
            raise Unsendable(f'tile {number} of "{image.name}" cannot be read: {error.strerror}') from error
    return Tiles(Path(pattern).suffix[1:] or "png", files)


def read_pixels(image: Any) -> Any:
    width, height = image.size
    if width * height == 0:
        raise Unsendable(f'the image "{image.name}" is missing or damaged')
    if width * height > limits.IMAGE_PIXELS:
        raise Unsendable(f'the image "{image.name}" has more than {limits.IMAGE_PIXELS:,} pixels; add it in Burin')
    values = np.empty(width * height * image.channels, np.float32)
    image.pixels.foreach_get(values)
    values = values.reshape(height, width, image.channels)
    if image.channels == 4:
        return values
    rgba = np.ones((height, width, 4), np.float32)
    rgba[..., :3] = values if image.channels == 3 else values[..., :1]
    return rgba


def read_texture(socket: Any, uv_map: str) -> Texture | Tiles:
    """`socket` is a linked input."""
    channel = None
    if separate := node_behind(socket, "SEPARATE_COLOR") or node_behind(socket, "SEPRGB"):
        if getattr(separate, "mode", "RGB") == "RGB" and source_of(separate.inputs[0]):
            channel = list(separate.outputs).index(source_of(socket))
            socket = separate.inputs[0]
    node = node_behind(socket, "TEX_IMAGE")
    if node is None:
        raise Unsendable(f'it comes from the node "{source_of(socket).node.name}"; bake it to an image')
    if node.image is None:
        raise Unsendable(f'the node "{node.name}" has no image')
    if source_of(socket).name == "Alpha":
        channel = ALPHA
    image, transform = node.image, uv_transform(node, uv_map)
    if image.source == "TILED":
        if channel is not None or transform is not None:
            raise Unsendable(f'the UDIM image "{image.name}" is not used as it is')
        return read_tiles(image)
    # Blender has made a float image linear, and gives a byte image as it is stored.
    pixels = read_pixels(image)
    return Texture(pixels, not image.is_float and image.colorspace_settings.name == "sRGB", channel, transform)
