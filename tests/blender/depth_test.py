"""Cycles renders the returned object with the depth that Burin renders."""

import json
import math
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from mathutils import Vector
from support import AddonTest, add, add_displacement, add_image, add_material, add_relief, api, load_pixels, map_in_burin, waves

SIDE = 128
FOV_DEGREES = 35
EYE = Vector((2.2, -4.0, 2.6))
RENDER_SECONDS = 120
# Of the height range.
TOLERANCE = 0.01


def burin_depth(thing: Any, folder: Path) -> Any:
    """Along each pixel's ray, and 0 where it hits nothing."""
    (folder / "project.burin").write_bytes(api.download("projects", thing.burin.project, "archive.burin").body)
    camera = {"position": [EYE.x, EYE.z, -EYE.y], "target": [0, 0, 0], "up": [0, 1, 0], "fov": FOV_DEGREES}
    (folder / "cameras.json").write_text(json.dumps([camera]))
    flags = ["--cameras", "cameras.json", "--pass", "depth", "--size", f"{SIDE}x{SIDE}", "-o", "burin.exr"]
    subprocess.run([os.environ["BURIN"], "render", "project.burin", *flags], cwd=folder, check=True, timeout=RENDER_SECONDS, capture_output=True)
    return load_pixels(next(folder.glob("burin*.exr")))[..., 0]


def cycles_depth(folder: Path) -> Any:
    """The same. Only the camera and the output are set here; the rest is as the add-on left it."""
    scene = bpy.context.scene
    bpy.ops.object.camera_add(location=EYE, rotation=EYE.to_track_quat("Z", "Y").to_euler())
    scene.camera = bpy.context.active_object
    scene.camera.data.angle = math.radians(FOV_DEGREES)
    scene.render.engine = "CYCLES"
    scene.render.resolution_x = scene.render.resolution_y = SIDE
    scene.render.image_settings.file_format = "OPEN_EXR"
    scene.cycles.samples, scene.cycles.use_denoising, scene.cycles.filter_width = 1, False, 0.01
    # Cycles dices by the pixel, so this picture gets the triangles of one that is 512 pixels wide.
    scene.cycles.dicing_rate = SIDE / 512
    bpy.context.view_layer.use_pass_z = scene.use_nodes = True
    nodes = scene.node_tree.nodes
    scene.node_tree.links.new(nodes["Render Layers"].outputs["Depth"], nodes["Composite"].inputs["Image"])
    scene.render.filepath = str(folder / "cycles.exr")
    bpy.ops.render.render(write_still=True)

    # Cycles measures along the camera's axis.
    along_axis = load_pixels(folder / "cycles.exr")[..., 0]
    y, x = ((np.mgrid[:SIDE, :SIDE] + 0.5) / SIDE * 2 - 1) * math.tan(math.radians(FOV_DEGREES) / 2)
    return np.where(along_axis < 1e6, along_axis * np.sqrt(1 + x * x + y * y), 0)


class Depth(AddonTest):
    def assert_same_depth(self, thing: Any) -> None:
        bpy.ops.burin.get_maps()
        scale = thing.active_material.node_tree.nodes["Burin displace"].inputs["Scale"].default_value
        height_range = abs(scale) * np.ptp(map_in_burin(thing, "displacement.exr")[..., 0]) * min(thing.scale)
        with tempfile.TemporaryDirectory() as folder:
            burin, cycles = burin_depth(thing, Path(folder)), cycles_depth(Path(folder))
        both = (burin > 0) & (cycles > 0)
        self.assertGreater(both.mean(), 0.15)
        self.assertLess(((burin > 0) != (cycles > 0)).sum(), 0.005 * both.sum())
        # A ray that grazes a crest may hit it in one picture, and the surface behind in the other.
        errors = np.abs(burin - cycles)[both] / height_range
        mean, high = errors.mean(), np.percentile(errors, 99)
        print(f"\nDepth {self._testMethodName}: median {np.median(errors):.3%}, mean {mean:.3%}, 99th percentile {high:.3%}, "
              f"within 1%: {(errors < TOLERANCE).mean():.1%}", file=sys.stderr)
        self.assertLess(mean, TOLERANCE)
        self.assertLess(high, TOLERANCE)

    def test_moved_and_scaled_torus(self) -> None:
        thing = add("torus", major_segments=24, minor_segments=12, minor_radius=0.4, location=(0.1, 0.2, -0.1), rotation=(0.4, 0.2, 0.7))
        thing.scale = (0.8, 1, 1.2)
        bpy.ops.burin.send()
        add_relief(thing, 0.15, projection="uv", size=0.5)
        self.assert_same_depth(thing)

    def test_subdivision_cage(self) -> None:
        thing = add("cube", size=2.6)
        thing.data.vertices[0].co *= 1.3
        thing.modifiers.new("Subdivision", "SUBSURF")
        bpy.ops.burin.send()
        add_relief(thing, 0.15, projection="planar", size=1.5)
        self.assert_same_depth(thing)

    def test_flat_shaded_cube_without_uvs(self) -> None:
        thing = add("cube", size=1.6, calc_uvs=False)
        bpy.ops.burin.send()
        add_relief(thing, 0.15, projection="planar", size=1.5)
        self.assert_same_depth(thing)

    def test_own_displacement_and_a_second_send(self) -> None:
        thing = add("grid", size=2.5, x_subdivisions=4, y_subdivisions=4)
        tree, _ = add_material(thing)
        add_displacement(tree, add_image(tree, waves(128), is_data=True, is_float=True), 0.2, 0.3)
        thing.modifiers.new("Dice", "SUBSURF").subdivision_type = "SIMPLE"
        bpy.ops.burin.send()
        add_relief(thing, 0.05, projection="uv", size=0.5)
        bpy.ops.burin.get_maps()
        thing.data.vertices[12].co.z += 0.3
        bpy.ops.burin.send()
        self.assert_same_depth(thing)
