"""Runs inside Blender. Writes the limit surface of a cage, by Blender's default rules.

    blender -b -P blender_subdivide.py -- CAGE.obj LIMIT.obj
"""

import sys

import bpy

cage, limit = sys.argv[sys.argv.index("--") + 1:]

bpy.ops.wm.read_factory_settings(use_empty=True)
bpy.ops.wm.obj_import(filepath=cage)
subdivide = bpy.context.selected_objects[0].modifiers.new("Subdivide", "SUBSURF")
subdivide.levels = 5
subdivide.quality = 6
bpy.ops.wm.obj_export(filepath=limit, export_materials=False, export_uv=False, export_normals=False)
