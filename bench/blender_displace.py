"""Runs inside Blender. Displaces FOLDER/base.obj by displacement.exr with the steps that
docs/projects.md gives, and writes to gaps.json how far that lies from Burin's own mesh.ply.

    blender -b -P blender_displace.py -- FOLDER SCALE MIDLEVEL
"""

import json
import sys
from pathlib import Path

import bpy
import numpy as np
from mathutils.bvhtree import BVHTree

folder, scale, midlevel = sys.argv[sys.argv.index("--") + 1:]

bpy.ops.wm.read_factory_settings(use_empty=True)
bpy.ops.wm.obj_import(filepath=f"{folder}/base.obj")
thing = bpy.context.selected_objects[0]

subdivide = thing.modifiers.new("Subdivide", "SUBSURF")
subdivide.subdivision_type = "SIMPLE"
subdivide.levels = 2
subdivide.uv_smooth = "NONE"
subdivide.use_custom_normals = True

texture = bpy.data.textures.new("Height", "IMAGE")
texture.image = bpy.data.images.load(f"{folder}/displacement.exr")
texture.image.colorspace_settings.name = "Non-Color"
texture.use_clamp = False

displace = thing.modifiers.new("Displace", "DISPLACE")
displace.texture = texture
displace.texture_coords = "UV"
displace.direction = "CUSTOM_NORMAL"
displace.strength = float(scale)
displace.mid_level = float(midlevel)

graph = bpy.context.evaluated_depsgraph_get()
points = [vertex.co.copy() for vertex in thing.evaluated_get(graph).data.vertices]

# Both files are in the object's own space, as neither importer moves vertices.
bpy.ops.import_mesh.ply(filepath=f"{folder}/mesh.ply")
burins = BVHTree.FromObject(bpy.context.selected_objects[0], bpy.context.evaluated_depsgraph_get())
heights = np.array(texture.image.pixels[:])[:: texture.image.channels]
height_range = abs(float(scale)) * float(heights.max() - heights.min())
gaps = np.array([burins.find_nearest(point)[3] for point in points]) / height_range
summary = {"points": len(gaps), "median": np.median(gaps), "most": gaps.max()}
Path(folder, "gaps.json").write_text(json.dumps(summary))
