"""Turns Blender's pixels into files that Burin reads. It does not use bpy."""

import struct
import zlib
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import limits

# How Cycles makes one number of a colour.
LUMINANCE = np.array([0.2126, 0.7152, 0.0722], np.float32)


@dataclass
class Texture:
    """An image as a shader's input sees it."""

    pixels: Any  # Rows from the bottom, of RGBA floats
    is_srgb: bool
    channel: int | None = None  # The one of RGBA that is read
    uv_transform: Any = None  # 2 by 3, from the mesh's UVs to the image's


def resample(values: Any, transform: Any) -> Any:
    """Lays a repeating image over the UV square, by bilinear lookups."""
    size = np.array(values.shape[1::-1])
    texels_per_uv = np.linalg.norm(transform[:, :2] * size[:, None], axis=0)
    width, height = np.clip(np.rint(texels_per_uv), size, np.maximum(size, limits.RESAMPLED_SIDE)).astype(int)
    result = np.empty((height, width, values.shape[2]), np.float32)
    us = (np.arange(width) + 0.5) / width
    for row in range(height):
        uvs = np.stack([us, np.full(width, (row + 0.5) / height), np.ones(width)])
        whole, part = np.divmod(transform @ uvs * size[:, None] - 0.5, 1)
        x0, y0 = whole.astype(int) % size[:, None]
        x1, y1 = (x0 + 1) % size[0], (y0 + 1) % size[1]
        across, up = part[:, :, None]
        below = values[y0, x0] * (1 - across) + values[y0, x1] * across
        above = values[y1, x0] * (1 - across) + values[y1, x1] * across
        result[row] = below * (1 - up) + above * up
    return result


def linear_values(texture: Texture, is_scalar: bool) -> Any:
    """One channel if `is_scalar`, and otherwise RGBA."""
    values = texture.pixels.copy()
    rgb = values[..., :3]
    if texture.is_srgb:
        rgb[:] = np.where(rgb <= 0.04045, rgb / 12.92, ((np.abs(rgb) + 0.055) / 1.055) ** 2.4)
    if texture.channel is not None:
        rgb[:] = values[..., [texture.channel]]
    if is_scalar:
        values = (rgb @ LUMINANCE)[..., None]
    return values if texture.uv_transform is None else resample(values, texture.uv_transform)


def encode_png(values: Any) -> bytes:
    """Grey or RGBA, with the 8 bits that Burin keeps of a material's maps."""
    height, width, channels = values.shape
    samples = np.rint(255 * np.clip(np.nan_to_num(values[::-1]), 0, 1)).astype(np.uint8).reshape(height, -1)
    unfiltered_rows = np.pad(samples, ((0, 0), (1, 0)))
    header = struct.pack(">IIBBBBB", width, height, 8, 0 if channels == 1 else 6, 0, 0, 0)
    parts = [b"\x89PNG\r\n\x1a\n"]
    for kind, content in ((b"IHDR", header), (b"IDAT", zlib.compress(unfiltered_rows.tobytes(), 1)), (b"IEND", b"")):
        parts += [struct.pack(">I", len(content)), kind, content, struct.pack(">I", zlib.crc32(kind + content))]
    return b"".join(parts)


def encode_float_tiff(values: Any) -> bytes:
    """Grey, in one strip that follows the header."""
    height, width, _ = values.shape
    strip = values[::-1].astype("<f4").tobytes()
    header_bytes, short, long = 8, 3, 4
    tags = [
        (256, long, width),
        (257, long, height),
        (258, short, 32),  # Bits a sample
        (259, short, 1),  # No compression
        (262, short, 1),  # Black is zero
        (273, long, header_bytes),  # Where the strip starts
        (277, short, 1),  # Samples a pixel
        (278, long, height),  # Rows a strip
        (279, long, len(strip)),
        (339, short, 3),  # Samples are floats
    ]
    directory = b"".join(struct.pack("<HHII", tag, kind, 1, value) for tag, kind, value in tags)
    return b"".join([b"II", struct.pack("<HI", 42, header_bytes + len(strip)), strip, struct.pack("<H", len(tags)), directory, bytes(4)])


def encode_texture(texture: Texture, kind: str) -> tuple[str, bytes]:
    """The extension and the content of a map, whose `kind` is one of Burin's."""
    values = linear_values(texture, is_scalar=kind in ("displacement", "roughness", "metallic"))
    if kind == "displacement":
        return "tif", encode_float_tiff(values)
    if kind in ("color", "emission"):
        rgb = values[..., :3]
        rgb[:] = np.where(rgb <= 0.0031308, 12.92 * rgb, 1.055 * np.abs(rgb) ** (1 / 2.4) - 0.055)
    return "png", encode_png(values)
