"""Send to Burin: makes a project of an object, or gives its project the present mesh."""

import math
import threading
import uuid
import webbrowser
from typing import Any

import bpy
import numpy as np
from mathutils import Matrix

from . import limits, status, tasks
from .client import Client, Json
from .material_reader import read_material
from .mesh_reader import read_mesh
from .obj_file import Mesh, write_obj
from .projects import describe_object, fetch_project, uv_digest
from .properties import client_for, find_object, preferences
from .scene_files import MESH_FILE, mesh_settings, scene_files

# How Burin stands up a mesh whose Z is up.
Z_UP_TO_Y_UP = Matrix(((1, 0, 0, 0), (0, 0, 1, 0), (0, -1, 0, 0), (0, 0, 0, 1)))


def open_editor(client: Client, project: str) -> None:
    """On a thread, since some browsers return only when they are closed."""
    threading.Thread(target=webbrowser.open, args=(client.editor_url(project),), daemon=True).start()


def transform_of(thing: Any) -> Json:
    translation, rotation, scale = (Z_UP_TO_Y_UP @ thing.matrix_world @ Z_UP_TO_Y_UP.transposed()).decompose()
    return {"translate": translation[:], "rotate": [math.degrees(angle) for angle in rotation.to_euler("XYZ")], "scale": scale[:]}


def name_in_burin(thing: Any) -> str:
    printable = "".join(each if each.isprintable() else " " for each in thing.name)
    return printable.encode()[:limits.NAME_BYTES].decode(errors="ignore").strip() or "Object"


def start_send(thing: Any) -> None:
    """Copies what it needs out of Blender, and leaves the files and the requests to a task."""
    client, notes = client_for(thing.burin), list[str]()
    blender_name, project_id, known_name = thing.name, thing.burin.project, thing.burin.object_name
    resolution = int(preferences().resolution)
    mesh = read_mesh(thing, resolution, notes)

    if project_id:
        def post() -> tuple[Json, str]:
            name = describe_object(fetch_project(client, project_id), known_name)["name"]
            files = {MESH_FILE: write_obj(mesh)}
            return client.post_files("projects", project_id, "objects", name, "mesh", files=files, body=mesh_settings(mesh)), name
    else:
        own = [slot.material for slot in thing.material_slots] or [None]
        mesh.face_slots = np.minimum(mesh.face_slots, len(own) - 1)
        materials = {slot: read_material(own[slot], mesh.uv_map, notes) for slot in np.unique(mesh.face_slots).tolist()}
        entry = {"name": name_in_burin(thing), "transform": transform_of(thing)}

        def post() -> tuple[Json, str]:
            files = scene_files(entry, mesh, materials, resolution, notes)
            return client.post_files("projects", files=files, body={"name": entry["name"]}), str(entry["name"])

    def work() -> tuple[Json, str, str]:
        project, name = post()
        description = describe_object(project, name)
        return project, description["name"], uv_digest(client, project["id"], description)

    def finish(result: tuple[Json, str, str]) -> None:
        project, name, digest = result
        remember(find_object(blender_name).burin, client, project["id"], name, mesh, digest)
        text = f'Replaced the mesh in "{project["name"]}"' if project_id else f'Sent as the project "{project["name"]}"'
        status.show(text, notes + project["warnings"])
        if not project_id and not bpy.app.background:
            open_editor(client, project["id"])

    status.show(f'Sending "{blender_name}"…')
    tasks.start(tasks.Task(work, finish))


def remember(link: Any, client: Client, project: str, object_name: str, mesh: Mesh, digest: str) -> None:
    if link.project != project:
        link.key = uuid.uuid4().hex
    link.server, link.project, link.object_name = client.address, project, object_name
    link.uv_map, link.uv_digest = mesh.uv_map, digest
    link.cage_corners = len(mesh.corner_vertices) if mesh.is_cage else 0
