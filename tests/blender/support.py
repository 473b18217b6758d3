"""Scenes, images and API calls for the add-on's tests."""

import os
import tempfile
import unittest
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from burin.client import Client, Json
from burin.image_files import encode_float_tiff, encode_png
from burin.properties import preferences

URL = os.environ["BURIN_URL"]
api = Client(URL, "")


class AddonTest(unittest.TestCase):
    """Starts with an empty scene, and the server's address in the preferences."""

    def setUp(self) -> None:
        bpy.ops.wm.read_homefile(use_empty=True)
        preferences().address, preferences().token, preferences().resolution = URL, "", "256"


def add(primitive: str, **settings: Any) -> Any:
    getattr(bpy.ops.mesh, f"primitive_{primitive}_add")(**settings)
    return bpy.context.active_object


def add_material(thing: Any, name: str = "Own") -> tuple[Any, Any]:
    """The new material's node tree, and its Principled BSDF."""
    material = bpy.data.materials.new(name)
    material.use_nodes = True
    thing.data.materials.append(material)
    return material.node_tree, material.node_tree.nodes["Principled BSDF"]


def add_image(tree: Any, values: Any, is_data: bool = False, is_float: bool = False) -> Any:
    """An Image Texture node with a generated image. `values` are rows from the bottom, of grey or RGB."""
    height, width = values.shape[:2]
    image = bpy.data.images.new("Image", width, height, float_buffer=is_float, is_data=is_data)
    rgba = np.ones((height, width, 4), np.float32)
    rgba[..., :3] = values.reshape(height, width, -1)
    image.pixels.foreach_set(rgba.ravel())
    node = tree.nodes.new("ShaderNodeTexImage")
    node.image = image
    return node


def add_displacement(tree: Any, image_node: Any, scale: float, midlevel: float) -> None:
    node = tree.nodes.new("ShaderNodeDisplacement")
    node.inputs["Scale"].default_value, node.inputs["Midlevel"].default_value = scale, midlevel
    tree.links.new(image_node.outputs["Color"], node.inputs["Height"])
    tree.links.new(node.outputs[0], tree.nodes["Material Output"].inputs["Displacement"])


def waves(side: int = 64) -> Any:
    """Heights from 0 to 1 that tile, and that no flip or turn leaves the same."""
    v, u = (np.mgrid[:side, :side] + 0.5) * 2 * np.pi / side
    return (0.5 + 0.3 * np.sin(u + 1) * np.cos(v + 0.4) + 0.2 * np.sin(2 * u + v)).astype(np.float32)


def pixels_of(image: Any) -> Any:
    return np.array(image.pixels[:], np.float32).reshape(image.size[1], image.size[0], -1)


def load_pixels(path: Path) -> Any:
    image = bpy.data.images.load(str(path))
    image.colorspace_settings.is_data = True
    pixels = pixels_of(image)
    bpy.data.images.remove(image)
    return pixels


def object_path(thing: Any, *rest: str) -> tuple[str, ...]:
    return ("projects", thing.burin.project, "objects", thing.burin.object_name, *rest)


def description_of(thing: Any) -> Json:
    return api.call("GET", "projects", thing.burin.project)["scene"]["objects"][0]


def map_in_burin(thing: Any, name: str) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, name)
        path.write_bytes(api.download(*object_path(thing, name)).body)
        return load_pixels(path)


def add_relief(thing: Any, depth: float, **fill: Any) -> None:
    files = {"waves_height.tif": encode_float_tiff(waves()[..., None])}
    api.post_files(*object_path(thing, "fills"), files=files, body={"fill": {"depth": depth, **fill}})


def add_color(thing: Any, rgb: tuple[float, float, float]) -> None:
    files = {"plain_color.png": encode_png(np.full((4, 4, 4), (*rgb, 1)))}
    api.post_files(*object_path(thing, "fills"), files=files, body={})


def returned_image(thing: Any, kind: str) -> Any:
    return thing.active_material.node_tree.nodes[f"Burin {kind}"].image
