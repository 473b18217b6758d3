"""Downloads an object's maps. It does not use bpy."""

import hashlib
from dataclasses import dataclass

from .client import Client, Json
from .errors import Refused


@dataclass
class Map:
    extension: str
    files: dict[int | None, bytes]  # By UDIM number, or one under None
    digest: str
    scale: float
    midlevel: float


def download_map(client: Client, project: str, description: Json, kind: str) -> Map:
    extension = "exr" if kind == "displacement" else "png"
    files, digest = {}, hashlib.sha256()
    for udim in description["map"].get("udims") or [None]:
        name = f"{kind}.{udim}.{extension}" if udim else f"{kind}.{extension}"
        reply = client.download("projects", project, "objects", description["name"], name)
        files[udim] = reply.body
        digest.update(reply.body)
    return Map(extension, files, digest.hexdigest(), float(reply.headers.get("Burin-Scale", 1)), float(reply.headers.get("Burin-Midlevel", 0)))


def download_maps(client: Client, project: str, description: Json) -> dict[str, Map]:
    """By their kinds. Burin's normal map repeats the displacement, so it is not among them."""
    if not description.get("map"):
        raise Refused(f'"{description["name"]}" has no height map in Burin; give it one there', "no_map")
    kinds = ["displacement", "color", "roughness", "metallic"]
    if any(any(material["emission"]) for material in description["materials"]):
        kinds.append("emission")
    return {kind: download_map(client, project, description, kind) for kind in kinds}
