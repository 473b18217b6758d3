"""Writes a mesh as OBJ, and its materials as MTL. It does not use bpy."""

from dataclasses import dataclass
from typing import Any, Iterator

import numpy as np

from .client import Json

MTL_NUMBERS = {"color": "Kd", "roughness": "Pr", "metallic": "Pm", "emission": "Ke", "ior": "Ni"}
MTL_MAPS = {"color_map": "map_Kd", "roughness_map": "map_Pr", "metallic_map": "map_Pm", "emission_map": "map_Ke", "normal_map": "norm"}


@dataclass
class Mesh:
    """NumPy arrays, with one row for each vertex, face corner or face."""

    positions: Any
    corner_vertices: Any
    corner_uvs: Any
    corner_normals: Any  # None for a cage
    face_starts: Any
    face_sizes: Any
    face_slots: Any
    uv_map: str

    @property
    def is_cage(self) -> bool:
        return self.corner_normals is None


def number_lines(keyword: str, rows: Any) -> Iterator[str]:
    return (f"{keyword} {' '.join(f'{number:.9g}' for number in row.tolist())}" for row in rows)


def obj_lines(mesh: Mesh, library: str, material_names: dict[int, str]) -> Iterator[str]:
    if material_names:
        yield f"mtllib {library}"
    yield from number_lines("v", mesh.positions)
    # Corners that share a UV share its index, or each edge of a cage would be a seam.
    uvs, uv_indices = np.unique(np.ascontiguousarray(mesh.corner_uvs).view(np.uint64).ravel(), return_inverse=True)
    yield from number_lines("vt", uvs.view(np.float32).reshape(-1, 2))
    columns = [mesh.corner_vertices, uv_indices]
    if not mesh.is_cage:
        yield from number_lines("vn", mesh.corner_normals)
        columns.append(np.arange(len(uv_indices)))
    corners = np.column_stack(columns) + 1
    last_slot = None
    for face in np.argsort(mesh.face_slots, kind="stable"):
        slot, start = int(mesh.face_slots[face]), mesh.face_starts[face]
        if material_names and slot != last_slot:
            yield f"usemtl {material_names[slot]}"
        last_slot = slot
        yield "f " + " ".join("/".join(map(str, corner)) for corner in corners[start:start + mesh.face_sizes[face]].tolist())


def write_obj(mesh: Mesh, library: str = "", material_names: dict[int, str] | None = None) -> bytes:
    """`material_names` are by slot, and name materials of the MTL file `library`."""
    text = bytearray()
    for line in obj_lines(mesh, library, material_names or {}):
        text += f"{line}\n".encode()
    return bytes(text)


def write_mtl(materials: dict[str, Json]) -> bytes:
    """Each material has the keys of a scene file."""
    lines = []
    for name, material in materials.items():
        lines.append(f"newmtl {name}")
        for key, value in material.items():
            if key in MTL_NUMBERS:
                lines += number_lines(MTL_NUMBERS[key], np.atleast_2d(value))
            elif key in MTL_MAPS:
                lines.append(f"{MTL_MAPS[key]} {value}")
        if material.get("cutout"):
            lines.append(f"map_d {material['color_map']}")
    return "\n".join([*lines, ""]).encode()
