"""Gives a mesh UVs."""

import math
from typing import Any

import bpy
import numpy as np

from .errors import BurinError

ANGLE_LIMIT = math.radians(66)
# Closer islands would blend into each other, and leave a ridge along their seams.
MARGIN_TEXELS = 8


def unwrap(mesh: Any, resolution: int) -> None:
    """Runs Smart UV Project on a copy, so that the artist's selections stay. Blender must be in Object Mode."""
    if mesh.library:
        raise BurinError(f'The mesh "{mesh.name}" has no UVs, and is linked from another file; unwrap it there')
    layer = bpy.context.view_layer
    active, selected = layer.objects.active, list(layer.objects.selected)
    copied_mesh = mesh.copy()
    copy = bpy.data.objects.new("Burin unwrap", copied_mesh)
    bpy.context.scene.collection.objects.link(copy)
    try:
        for each in selected:
            each.select_set(False)
        copy.select_set(True)
        layer.objects.active = copy
        bpy.ops.object.mode_set(mode="EDIT")
        try:
            bpy.ops.mesh.reveal()
            bpy.ops.mesh.select_all(action="SELECT")
            bpy.ops.uv.smart_project(angle_limit=ANGLE_LIMIT, island_margin=MARGIN_TEXELS / resolution, correct_aspect=False)
        finally:
            bpy.ops.object.mode_set(mode="OBJECT")
        uvs = np.empty(2 * len(mesh.loops), np.float32)
        copied_mesh.uv_layers[0].data.foreach_get("uv", uvs)
        mesh.uv_layers.new().data.foreach_set("uv", uvs)
        mesh.update()
    finally:
        bpy.data.objects.remove(copy)
        bpy.data.meshes.remove(copied_mesh)
        for each in selected:
            each.select_set(True)
        layer.objects.active = active
