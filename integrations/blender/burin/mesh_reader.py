"""Copies an object's mesh out of Blender, as a render would have it."""

from contextlib import contextmanager
from typing import Any, Iterator

import bpy
import numpy as np

from . import limits, modifiers
from .errors import BurinError
from .obj_file import Mesh
from .unwrap import unwrap


def column(items: Any, name: str, dtype: Any, width: int = 1) -> Any:
    values = np.empty(len(items) * width, dtype)
    items.foreach_get(name, values)
    return values.reshape(-1, width) if width > 1 else values


@contextmanager
def evaluated_mesh(thing: Any, applied: list[Any], triangulate: bool) -> Iterator[Any]:
    """The mesh with only the modifiers in `applied`. A copy of the object bears the changes."""
    names = {each.name for each in applied}
    copy = thing.copy()
    try:
        for modifier in list(copy.modifiers):
            if modifier.name not in names:
                copy.modifiers.remove(modifier)
                continue
            modifier.show_viewport = True
            if modifier.type in ("SUBSURF", "MULTIRES"):
                modifier.levels = modifier.render_levels
        if triangulate:
            modifiers.add_triangulation(copy, is_cage=False)
        copy.hide_viewport = False
        bpy.context.scene.collection.objects.link(copy)
        yield copy.evaluated_get(bpy.context.evaluated_depsgraph_get()).to_mesh()
    finally:
        bpy.data.objects.remove(copy)


def has_creases(mesh: Any) -> bool:
    if bpy.app.version >= (4, 0):
        layers = [mesh.attributes[name] for name in ("crease_edge", "crease_vert") if name in mesh.attributes]
    else:
        layers = [*mesh.edge_creases, *mesh.vertex_creases]
    return any(column(layer.data, "value", np.float32).any() for layer in layers)


def cage_obstacle(modifier: Any, cage: Any) -> str:
    """Why Burin would subdivide the cage to another surface than the modifier does, if it would."""
    if modifier.use_creases and has_creases(cage):
        return "the mesh has creases"
    if (modifier.uv_smooth, modifier.boundary_smooth, modifier.use_limit_surface) != ("PRESERVE_BOUNDARIES", "ALL", True):
        return "its advanced settings are not the defaults"
    return ""


def corner_normals(mesh: Any) -> Any:
    if bpy.app.version >= (4, 1):
        return column(mesh.corner_normals, "vector", np.float32, 3)
    mesh.calc_normals_split()
    return column(mesh.loops, "normal", np.float32, 3)


def copy_arrays(thing: Any, mesh: Any, is_cage: bool) -> Mesh:
    triangles = len(mesh.loops) - 2 * len(mesh.polygons)
    if not 0 < triangles <= limits.TRIANGLES:
        raise BurinError(f'"{thing.name}" has {triangles:,} triangles; Burin takes 1 to {limits.TRIANGLES:,}')
    if not mesh.uv_layers:
        raise BurinError(f'The modifiers of "{thing.name}" leave it without UVs; apply them, and send it again')
    normals = None if is_cage else corner_normals(mesh)
    uv_layer = next((layer for layer in mesh.uv_layers if layer.active_render), mesh.uv_layers[0])
    return Mesh(
        positions=column(mesh.vertices, "co", np.float32, 3),
        corner_vertices=column(mesh.loops, "vertex_index", np.int32),
        corner_uvs=column(uv_layer.data, "uv", np.float32, 2),
        corner_normals=normals,
        face_starts=column(mesh.polygons, "loop_start", np.int32),
        face_sizes=column(mesh.polygons, "loop_total", np.int32),
        face_slots=column(mesh.polygons, "material_index", np.int32),
        uv_map=uv_layer.name,
    )


def read_mesh(thing: Any, resolution: int, notes: list[str]) -> Mesh:
    """A cage if the last modifier is a subdivision that Burin can repeat, and otherwise triangles. New UVs suit maps of `resolution`."""
    if not thing.data.uv_layers and thing.data.polygons:
        unwrap(thing.data, resolution)
        notes.append("The mesh had no UVs, so it got some from Smart UV Project")
    if thing.data.has_custom_normals:
        notes.append("Burin displaces along the mesh's custom normals and Cycles may not, so the relief can lean differently")
    if thing.particle_systems or thing.is_instancer:
        notes.append("Not sent: particles and instances")

    shaping, _ = modifiers.split_stack(thing)
    for modifier in shaping:
        if not modifiers.is_subdivision(modifier, "CATMULL_CLARK"):
            continue
        obstacle = "other modifiers follow it"
        if modifier == shaping[-1]:
            with evaluated_mesh(thing, shaping[:-1], triangulate=False) as cage:
                obstacle = cage_obstacle(modifier, cage)
                if not obstacle:
                    return copy_arrays(thing, cage, is_cage=True)
        notes.append(f'The modifier "{modifier.name}" is sent applied, and not as a cage, since {obstacle}')
    with evaluated_mesh(thing, shaping, triangulate=True) as mesh:
        return copy_arrays(thing, mesh, is_cage=False)
