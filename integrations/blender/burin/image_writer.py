"""Keeps a downloaded map as an image that is packed into the .blend file."""

import tempfile
from pathlib import Path
from typing import Any

import bpy

from .maps import Map


def update_image(thing: Any, kind: str, downloaded: Map) -> Any:
    """The object's image of that kind, which is made the first time and loaded again only if it differs."""
    mark = f"{thing.burin.key} {kind}"
    image = next((each for each in bpy.data.images if each.get("burin_map") == mark), None)
    if image is None:
        image = bpy.data.images.new(f"{thing.name} Burin {kind}", 1, 1)
        image["burin_map"] = mark
    if image.get("burin_digest") == downloaded.digest and not image.is_dirty:
        return image

    if image.packed_files:
        image.unpack(method="REMOVE")
    udims = [udim for udim in downloaded.files if udim]
    stem = f"{bpy.path.clean_name(thing.name)}_{kind}"
    with tempfile.TemporaryDirectory(prefix="burin-") as folder:
        def path_of(tile: int | str | None) -> Path:
            return Path(folder, f"{stem}.{tile}.{downloaded.extension}" if tile else f"{stem}.{downloaded.extension}")

        for udim, content in downloaded.files.items():
            path_of(udim).write_bytes(content)
        image.source = "TILED" if udims else "FILE"
        image.filepath_raw = str(path_of("<UDIM>" if udims else None))
        for udim in set(udims) - {tile.number for tile in image.tiles}:
            image.tiles.new(udim)
        for number in [tile.number for tile in image.tiles if udims and tile.number not in udims]:
            image.tiles.remove(image.tiles.get(number))
        image.colorspace_settings.is_data = kind not in ("color", "emission")
        image.alpha_mode = "CHANNEL_PACKED"
        image.reload()
        image.pack()
    image["burin_digest"] = downloaded.digest
    return image
