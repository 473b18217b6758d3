"""Makes the files of a new project: a scene file, its mesh and its maps. Any thread may call it.

The files have fixed names, so an artist's names never become paths.
"""

import json

from .client import Json
from .image_files import encode_texture
from .material_reader import Material
from .obj_file import Mesh, write_mtl, write_obj
from .texture_reader import Tiles

MESH_FILE = "mesh.obj"
LIBRARY_FILE = "mesh.mtl"


def mesh_settings(mesh: Mesh) -> Json:
    return {"mesh": MESH_FILE, "up": "z", "subdivision": "catmull-clark" if mesh.is_cage else "none"}


def add_map(files: dict[str, bytes], slot: int, material: Material, kind: str) -> str:
    """Returns the name by which a scene file knows the map."""
    texture, stem = material.maps[kind], f"slot{slot + 1}_{kind}"
    if isinstance(texture, Tiles):
        files.update({f"{stem}.{number}.{texture.extension}": content for number, content in texture.files.items()})
        return f"{stem}.<UDIM>.{texture.extension}"
    extension, content = encode_texture(texture, kind)
    files[f"{stem}.{extension}"] = content
    return f"{stem}.{extension}"


def scene_files(entry: Json, mesh: Mesh, materials: dict[int, Material], resolution: int, notes: list[str]) -> dict[str, bytes]:
    """`entry` has the object's name and transform, and `materials` are by slot."""
    files: dict[str, bytes] = {}
    entry = {**entry, **mesh_settings(mesh), "displacement": {"resolution": resolution}}

    displaced = [slot for slot, material in materials.items() if material.displacement]
    if displaced:
        first = materials[displaced[0]]
        entry["displacement"] = {"map": add_map(files, displaced[0], first, "displacement"), **first.displacement}
        if len(materials) > 1:
            notes.append(f'An object has one height map in Burin, so that of "{first.name}" covers all its materials')

    described = {
        slot: {**material.values, **{f"{kind}_map": add_map(files, slot, material, kind) for kind in material.maps if kind != "displacement"}}
        for slot, material in materials.items()
    }
    # A scene file has only one material for an object.
    if len(materials) == 1:
        (entry["material"],) = described.values()
        files[MESH_FILE] = write_obj(mesh)
    else:
        names = {slot: f"{slot + 1}_{''.join(each if each.isalnum() else '_' for each in material.name)}" for slot, material in materials.items()}
        files[MESH_FILE] = write_obj(mesh, LIBRARY_FILE, names)
        files[LIBRARY_FILE] = write_mtl({names[slot]: values for slot, values in described.items()})
        for material in materials.values():
            if material.values.get("transmission") or material.values.get("specular", 0.5) != 0.5:
                notes.append(f'Not sent: the transmission and specular of "{material.name}", as the object has several materials')
    files["scene.json"] = json.dumps({"objects": [entry]}).encode()
    return files
