"""The modifiers that give Cycles the surface which Burin displaces: triangles with smooth normals, diced at render time."""

import math
from typing import Any

import bpy

TRIANGULATE, NORMALS, DICE = OWN_NAMES = ("Burin Triangulate", "Burin Normals", "Burin Dice")
NORMAL_ATTRIBUTE = "burin_normal"


def is_subdivision(modifier: Any, kind: str) -> bool:
    return bool(modifier.type == "SUBSURF" and modifier.subdivision_type == kind)


def split_stack(thing: Any) -> tuple[list[Any], list[Any]]:
    """The artist's modifiers that a render uses: those that make the shape, and the Simple subdivisions after them."""
    shaping = [each for each in thing.modifiers if each.show_render and each.name not in OWN_NAMES]
    dicing = []
    while shaping and is_subdivision(shaping[-1], "SIMPLE"):
        dicing.append(shaping.pop())
    return shaping, dicing


def add_triangulation(thing: Any, is_cage: bool) -> None:
    modifier = thing.modifiers.new(TRIANGULATE, "TRIANGULATE")
    # The first is how Burin cuts the quads that it has refined.
    modifier.quad_method = "FIXED" if is_cage else "BEAUTY"
    modifier.show_expanded = modifier.show_in_editmode = False


def normals_group() -> Any:
    """Shades smooth, and stores the vertex normals for the material to displace along.

    Cycles' own normals would not do: once a triangle is subdivided, those within it are flat.
    """
    group = bpy.data.node_groups.get(NORMALS)
    if group:
        return group
    group = bpy.data.node_groups.new(NORMALS, "GeometryNodeTree")
    if bpy.app.version >= (4, 0):
        for side in ("INPUT", "OUTPUT"):
            group.interface.new_socket("Geometry", in_out=side, socket_type="NodeSocketGeometry")
    else:
        for sockets in (group.inputs, group.outputs):
            sockets.new("NodeSocketGeometry", "Geometry")
    chain = [group.nodes.new(kind) for kind in ("NodeGroupInput", "GeometryNodeSetShadeSmooth")]
    if hasattr(chain[-1], "domain"):
        chain.append(group.nodes.new("GeometryNodeSetShadeSmooth"))
        chain[-1].domain = "EDGE"
    store, normal = group.nodes.new("GeometryNodeStoreNamedAttribute"), group.nodes.new("GeometryNodeInputNormal")
    store.data_type, store.domain = "FLOAT_VECTOR", "POINT"
    store.inputs["Name"].default_value = NORMAL_ATTRIBUTE
    # Older releases have an input of this name for each type.
    group.links.new(normal.outputs[0], next(each for each in store.inputs if each.name == "Value" and each.type == "VECTOR"))
    normal.location = (200, -200)
    chain += [store, group.nodes.new("NodeGroupOutput")]
    for before, after in zip(chain, chain[1:]):
        group.links.new(before.outputs[0], after.inputs[0])
        after.location.x = before.location.x + 200
    return group


def add_dicing(thing: Any) -> None:
    modifier = thing.modifiers.new(DICE, "SUBSURF")
    modifier.subdivision_type = "SIMPLE"
    modifier.uv_smooth = "NONE"
    # The limit surface would shift the UVs within a triangle.
    modifier.use_limit_surface = False
    # One level comes before the dicing, and makes quads. Cycles 3.4 leaves fins along some edges of diced triangles.
    modifier.levels = modifier.render_levels = 1
    modifier.show_in_editmode = False
    # The setting moved from the object to the modifier in Blender 5.0.
    owner = modifier if hasattr(modifier, "use_adaptive_subdivision") else thing.cycles
    owner.use_adaptive_subdivision = True


def prepare_for_displacement(thing: Any, cage_corners: int, triangles: int) -> list[str]:
    """`triangles` are those of the base mesh in Burin. Returns notes on the artist's settings that it changed."""
    notes = []
    shaping, dicing = split_stack(thing)
    for modifier in dicing:
        modifier.show_render = modifier.show_viewport = False
        notes.append(f'The modifier "{modifier.name}" is turned off, as "{DICE}" takes its place')

    # The first level makes two triangles of each corner, and each further level four of one.
    if cage_corners and shaping and is_subdivision(shaping[-1], "CATMULL_CLARK"):
        level = max(1, 1 + round(math.log(triangles / (2 * cage_corners), 4)))
        if shaping[-1].render_levels != level:
            shaping[-1].render_levels = level
            notes.append(f'The modifier "{shaping[-1].name}" now renders at level {level}, as Burin does')

    # Adaptive subdivision works only as the last modifier.
    is_last = tuple(each.name for each in thing.modifiers)[-len(OWN_NAMES):] == OWN_NAMES
    if not is_last or (thing.modifiers[TRIANGULATE].quad_method == "FIXED") != bool(cage_corners):
        for modifier in [each for each in thing.modifiers if each.name in OWN_NAMES]:
            thing.modifiers.remove(modifier)
        add_triangulation(thing, bool(cage_corners))
        normals = thing.modifiers.new(NORMALS, "NODES")
        normals.node_group = normals_group()
        normals.show_expanded = normals.show_in_editmode = False
        add_dicing(thing)

    for scene in thing.users_scene:
        if getattr(scene.cycles, "feature_set", "EXPERIMENTAL") != "EXPERIMENTAL":
            scene.cycles.feature_set = "EXPERIMENTAL"
            notes.append("Cycles now uses its Experimental feature set, which adaptive subdivision needs")
        if scene.render.engine != "CYCLES":
            notes.append("Choose Cycles as the render engine to see the displacement")
    return notes
