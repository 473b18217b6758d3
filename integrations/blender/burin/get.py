"""Get from Burin: brings an object's maps back, and sets the object up to render them."""

from typing import Any

from . import status, tasks
from .client import Json
from .errors import BurinError
from .maps import Map, download_maps
from .material_writer import write_materials
from .modifiers import prepare_for_displacement
from .projects import describe_object, fetch_project, uv_digest
from .properties import client_for, find_object


def apply_maps(blender_name: str, key: str, description: Json, maps: dict[str, Map], notes: list[str]) -> None:
    """`key` is that of the object's link when the maps were asked for."""
    thing = find_object(blender_name)
    link = thing.burin
    if link.key != key:
        raise BurinError(f'"{blender_name}" has left its project meanwhile')
    if not hasattr(thing, "cycles"):
        raise BurinError("Turn on the Cycles add-on, which renders the displacement")
    link.object_name = description["name"]
    write_materials(thing, description, maps)
    notes = notes + prepare_for_displacement(thing, link.cage_corners, description["triangles"])
    if description["crease_angle"] is not None:
        notes.append("The object has hard edges in Burin, which Blender does not repeat; export the displaced mesh instead")
    status.show(f'Got the maps of "{blender_name}"', notes)


def start_get(thing: Any) -> None:
    link = thing.burin
    client = client_for(link)
    blender_name, key, project, name, sent_uvs = thing.name, link.key, link.project, link.object_name, link.uv_digest

    def work() -> tuple[Json, dict[str, Map], list[str]]:
        description = describe_object(fetch_project(client, project), name)
        notes = []
        if sent_uvs and uv_digest(client, project, description) not in ("", sent_uvs):
            notes.append("The object got other UVs in Burin, so these maps do not fit. Send it again, and then get them")
        return description, download_maps(client, project, description), notes

    status.show(f'Getting the maps of "{blender_name}"…')
    tasks.start(tasks.Task(work, lambda result: apply_maps(blender_name, key, *result)))
