"""Runs inside Blender on a scene that burin_bench has exported, and writes FOLDER/cycles.json.

    blender -b -P cycles.py -- time FOLDER      with true displacement
    blender -b -P cycles.py -- compare FOLDER   on the tessellation, beside Burin's picture
"""

import json
import math
import sys
import time
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from mathutils import Matrix, Vector

Json = dict[str, Any]

# Y up to Z up, turned so that the two programs' environment maps line up.
TO_BLENDER = Matrix(((0, 0, -1), (-1, 0, 0), (0, 1, 0)))
# Dicing follows the texels, but no finer than this, in pixels; Cycles would gain nothing visible.
FINEST_DICING = 0.25
# As in Burin, glass does not use up the bounces.
FREE_GLASS_EVENTS = 8


def add_node(tree: Any, kind: str, **inputs: Any) -> Any:
    node = tree.nodes.new(f"ShaderNode{kind}")
    for name, value in inputs.items():
        socket = node.inputs[name.replace("_", " ")]
        if isinstance(value, bpy.types.NodeSocket):
            tree.links.new(value, socket)
        else:
            socket.default_value = value
    return node


def add_texture(tree: Any, kind: str, path: str, is_data: bool = False) -> Any:
    node = add_node(tree, kind)
    node.image = bpy.data.images.load(path)
    if is_data:
        node.image.colorspace_settings.name = "Non-Color"
    return node.outputs["Color"]


def make_material(entry: Json) -> Any:
    material = bpy.data.materials.new("material")
    material.use_nodes = True
    tree = material.node_tree
    output = tree.nodes["Material Output"]
    color = (*entry["color"], 1)
    if entry["has_color_map"]:
        texture = add_texture(tree, "TexImage", entry["stem"] + ".color.png")
        tint = add_node(tree, "MixRGB", Fac=1, Color1=color, Color2=texture)
        tint.blend_type = "MULTIPLY"
        color = tint.outputs[0]

    if entry["transmission"] > 0:
        surface = add_node(tree, "BsdfGlass", Color=color, Roughness=entry["roughness"], IOR=entry["ior"])
        kept = [1 - share for share in entry["absorption"]]
        volume = add_node(tree, "VolumeAbsorption", Color=(*kept, 1), Density=1)
        tree.links.new(volume.outputs[0], output.inputs["Volume"])
    elif entry["specular"] == 0:
        surface = add_node(tree, "BsdfDiffuse", Color=color)
    else:
        surface = add_node(
            tree, "BsdfPrincipled", Base_Color=color, Roughness=entry["roughness"],
            Metallic=entry["metallic"], Specular=entry["specular"],
        )
    tree.links.new(surface.outputs[0], output.inputs["Surface"])

    if displacement := entry.get("displacement"):
        heights = add_texture(tree, "TexImage", entry["stem"] + ".height.png", is_data=True)
        node = add_node(
            tree, "Displacement", Height=heights, Midlevel=displacement["midlevel"],
            Scale=displacement["scale"],
        )
        tree.links.new(node.outputs[0], output.inputs["Displacement"])
        material.cycles.displacement_method = "DISPLACEMENT"
    return material


def add_object(entry: Json, pixel_size: float) -> None:
    positions: np.ndarray = np.fromfile(entry["stem"] + ".positions", np.float32).reshape(-1, 3)
    corners = np.fromfile(entry["stem"] + ".triangles", np.int32)
    uvs = np.fromfile(entry["stem"] + ".uvs", np.float32).reshape(-1, 2)[corners]
    if "displacement" in entry:
        # Welded, or each face would move along its own normal.
        positions, welded = np.unique(positions, axis=0, return_inverse=True)
        corners = welded[corners].astype(np.int32)
    faces = len(corners) // 3
    mesh = bpy.data.meshes.new("mesh")
    mesh.vertices.add(len(positions))
    mesh.vertices.foreach_set("co", (positions @ np.array(TO_BLENDER, np.float32).T).ravel())
    mesh.loops.add(len(corners))
    mesh.loops.foreach_set("vertex_index", corners)
    mesh.polygons.add(faces)
    mesh.polygons.foreach_set("loop_start", np.arange(0, len(corners), 3, np.int32))
    mesh.polygons.foreach_set("loop_total", np.full(faces, 3, np.int32))
    mesh.polygons.foreach_set("use_smooth", np.ones(faces, bool))
    mesh.uv_layers.new().data.foreach_set("uv", uvs.ravel())
    mesh.update(calc_edges=True)
    mesh.materials.append(make_material(entry))

    thing = bpy.data.objects.new("thing", mesh)
    bpy.context.scene.collection.objects.link(thing)
    if "displacement" in entry:
        thing.modifiers.new("dice", "SUBSURF").subdivision_type = "SIMPLE"
        thing.cycles.use_adaptive_subdivision = True
        thing.cycles.dicing_rate = max(entry["displacement"]["texel_size"] / pixel_size, FINEST_DICING)


def add_aimed(data: Any, position: list[float], forward: Vector, up: list[float]) -> Any:
    """Cameras and lights look along their own -Z."""
    thing = bpy.data.objects.new("aimed", data)
    back = -(TO_BLENDER @ forward).normalized()
    right = (TO_BLENDER @ Vector(up)).cross(back).normalized()
    turn = Matrix((right, back.cross(right), back)).transposed()
    thing.matrix_world = Matrix.Translation(TO_BLENDER @ Vector(position)) @ turn.to_4x4()
    bpy.context.scene.collection.objects.link(thing)
    return thing


def add_lights(description: Json, folder: Path) -> None:
    for entry in description["suns"]:
        sun = bpy.data.lights.new("sun", "SUN")
        sun.color, sun.energy = entry["color"], entry["intensity"]
        sun.angle = math.radians(entry["angle"])
        add_aimed(sun, [0, 0, 0], Vector(entry["direction"]), [0.1, 1, 0.2])
    world = bpy.context.scene.world = bpy.data.worlds.new("world")
    world.use_nodes = True
    tree = world.node_tree
    sky = (1, 1, 1, 1)
    if (folder / "environment.exr").exists():
        sky = add_texture(tree, "TexEnvironment", str(folder / "environment.exr"))
    tint = add_node(tree, "MixRGB", Fac=1, Color1=(*description["environment"], 1), Color2=sky)
    tint.blend_type = "MULTIPLY"
    tree.links.new(tint.outputs[0], tree.nodes["Background"].inputs["Color"])


def build_scene(description: Json, folder: Path) -> Any:
    bpy.ops.wm.read_factory_settings(use_empty=True)
    scene = bpy.context.scene
    scene.render.engine = "CYCLES"
    scene.render.resolution_x = scene.render.resolution_y = description["side"]
    scene.render.use_persistent_data = True
    scene.render.image_settings.file_format = "OPEN_EXR"
    cycles = scene.cycles
    cycles.feature_set = "EXPERIMENTAL"
    cycles.use_denoising = cycles.use_adaptive_sampling = False
    cycles.sample_clamp_indirect = cycles.blur_glossy = 0
    has_glass = any(entry["transmission"] > 0 for entry in description["objects"])
    cycles.diffuse_bounces = description["bounces"]
    cycles.max_bounces = description["bounces"] + (FREE_GLASS_EVENTS if has_glass else 0)
    cycles.glossy_bounces = cycles.transmission_bounces = cycles.max_bounces

    camera = bpy.data.cameras.new("camera")
    camera.angle = math.radians(description["fov"])
    camera.clip_end = 1e5
    forward = Vector(description["target"]) - Vector(description["position"])
    scene.camera = add_aimed(camera, description["position"], forward, description["up"])
    add_lights(description, folder)
    for entry in description["objects"]:
        add_object(entry, 2 * math.tan(camera.angle / 2) * forward.length / description["side"])
    return scene


def render_ms(scene: Any, samples: int) -> float:
    scene.cycles.samples = samples
    scene.update_tag()  # Or a render with persistent data keeps the old count.
    start = time.perf_counter()
    bpy.ops.render.render()
    return 1000 * (time.perf_counter() - start)


def measure(scene: Any) -> Json:
    render_ms(scene, 1)
    result: Json = {"first_picture_at": time.time(), "sample_ms": [], "edit_ms": []}
    for _ in range(3):
        result["sample_ms"].append((render_ms(scene, 9) - render_ms(scene, 1)) / 8)

    # The middle 256 square, after the least edit that makes Cycles displace one object again.
    scene.render.use_border = True
    scene.render.border_min_x = scene.render.border_min_y = 0.25
    scene.render.border_max_x = scene.render.border_max_y = 0.75
    nodes = (material.node_tree.nodes.get("Displacement") for material in bpy.data.materials)
    scale = next(node for node in nodes if node).inputs["Scale"]
    for _ in range(2):
        scale.default_value *= 1.001
        result["edit_ms"].append(render_ms(scene, 1))
    return result


def compare(scene: Any, description: Json, folder: Path) -> Json:
    render_ms(scene, description["samples"])
    bpy.data.images["Render Result"].save_render(str(folder / "cycles.exr"))
    for name in ("burin", "cycles"):
        pixels = np.array(bpy.data.images.load(str(folder / f"{name}.exr")).pixels, np.float32)
        np.save(folder / name, pixels.reshape(description["side"], -1, 4)[::-1, :, :3])
    return {}


def main(mode: str, folder: Path) -> None:
    description = json.loads((folder / "scene.json").read_text())
    scene = build_scene(description, folder)
    result = measure(scene) if mode == "time" else compare(scene, description, folder)
    (folder / "cycles.json").write_text(json.dumps(result))


main(sys.argv[-2], Path(sys.argv[-1]))
