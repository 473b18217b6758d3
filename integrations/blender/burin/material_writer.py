"""Wires Burin's maps into copies of an object's materials. The copies keep all that Burin does not know."""

from typing import Any

import bpy

from .client import Json
from .image_writer import update_image
from .maps import Map
from .modifiers import NORMAL_ATTRIBUTE
from .shader_nodes import NODE_PREFIX, node_behind, principled_input, source_of

# In the node editor's units.
COLUMN_WIDTH, ROW_HEIGHT = 320, 290


def own_materials(thing: Any) -> list[Any]:
    """Puts a copy into each slot that has none yet. It is linked to the object, so the mesh keeps the original."""
    if not thing.material_slots:
        thing.data.materials.append(None)
    for slot in thing.material_slots:
        original = slot.material
        if original and original.get("burin_link") == thing.burin.key:
            continue
        if original and slot.link == "OBJECT":
            original.use_fake_user = True
        copy = original.copy() if original else bpy.data.materials.new(thing.name)
        copy.name = f"{(original or thing).name} Burin"
        copy["burin_link"] = thing.burin.key
        copy.use_fake_user = False
        if bpy.app.version < (5, 0):
            copy.use_nodes = True
        # The setting moved out of Cycles in Blender 4.1.
        (copy if hasattr(copy, "displacement_method") else copy.cycles).displacement_method = "DISPLACEMENT"
        slot.link = "OBJECT"
        slot.material = copy
    return [slot.material for slot in thing.material_slots]


def is_in_burin(description: Json, kind: str) -> bool:
    """Whether a map or a layer gives that channel, which is otherwise one plain value."""
    return any(f"{kind}_map" in each["maps"] for each in description["materials"]) or any(
        kind in layer["channels"] for layer in description["layers"]
    )


class MaterialWriter:
    def __init__(self, material: Any) -> None:
        self._tree = material.node_tree
        self._output = self._tree.get_output_node("CYCLES") or self._tree.nodes.new("ShaderNodeOutputMaterial")
        self._left = min(node.location.x for node in self._tree.nodes if not node.name.startswith(NODE_PREFIX))
        self._shader = node_behind(self._output.inputs["Surface"], "BSDF_PRINCIPLED")
        if self._shader is None:
            self._shader = self._node("surface", "ShaderNodeBsdfPrincipled", 1, 1)
            self._connect(self._shader.outputs[0], self._output.inputs["Surface"])

    def _node(self, name: str, node_type: str, column: int, row: int) -> Any:
        """Made the first time, to the left of the artist's nodes."""
        node = self._tree.nodes.get(NODE_PREFIX + name)
        if node is None:
            node = self._tree.nodes.new(node_type)
            node.name = node.label = NODE_PREFIX + name
            node.location = (self._left - column * COLUMN_WIDTH, self._output.location.y - row * ROW_HEIGHT)
        return node

    def _connect(self, source: Any, target: Any) -> None:
        if source_of(target) != source:
            self._tree.links.new(source, target)

    def _coordinates(self, uv_map: str, flip_v: bool) -> Any:
        uvs = self._node("UVs", "ShaderNodeUVMap", 4, 0)
        uvs.uv_map = uv_map
        if not flip_v:
            return uvs.outputs[0]
        flip = self._node("flip V", "ShaderNodeMapping", 3, 0)
        flip.inputs["Location"].default_value = (0, 1, 0)
        flip.inputs["Scale"].default_value = (1, -1, 1)
        self._connect(uvs.outputs[0], flip.inputs["Vector"])
        return flip.outputs[0]

    def _wire_displacement(self, texture: Any, heights: Map) -> None:
        normal = self._node("base normal", "ShaderNodeAttribute", 3, -1)
        normal.attribute_name = NORMAL_ATTRIBUTE
        unit_normal = self._node("unit normal", "ShaderNodeVectorMath", 2, -1)
        unit_normal.operation = "NORMALIZE"
        self._connect(normal.outputs["Vector"], unit_normal.inputs[0])

        # "World" makes the node transform nothing, so its offset is in the object's space, as the normal is.
        # "Object" would need the normal in world space, which Blender 3.4 gets wrong under an uneven scale.
        displace = self._node("displace", "ShaderNodeDisplacement", 1, -1)
        displace.space = "WORLD"
        displace.inputs["Scale"].default_value = heights.scale
        displace.inputs["Midlevel"].default_value = heights.midlevel
        self._connect(texture.outputs["Color"], displace.inputs["Height"])
        self._connect(unit_normal.outputs[0], displace.inputs["Normal"])

        to_world = self._node("offset to world", "ShaderNodeVectorTransform", 1, 0)
        to_world.vector_type, to_world.convert_from, to_world.convert_to = "VECTOR", "OBJECT", "WORLD"
        self._connect(displace.outputs[0], to_world.inputs[0])
        self._connect(to_world.outputs[0], self._output.inputs["Displacement"])

    def _wire_holes(self, texture: Any) -> None:
        """Unless the artist's alpha is something other than that of the colour map."""
        alpha = principled_input(self._shader, "alpha")
        source = source_of(alpha)
        if source.node == node_behind(principled_input(self._shader, "color"), "TEX_IMAGE") if source else alpha.default_value == 1:
            self._connect(texture.outputs["Alpha"], alpha)

    def write(self, description: Json, maps: dict[str, Map], images: dict[str, Any], uv_map: str) -> None:
        coordinates = self._coordinates(uv_map, description["flip_v"])
        for row, (kind, image) in enumerate(images.items()):
            texture = self._node(kind, "ShaderNodeTexImage", 2, row)
            texture.image = image
            self._connect(coordinates, texture.inputs["Vector"])
            if kind == "displacement":
                self._wire_displacement(texture, maps[kind])
                continue
            target = principled_input(self._shader, kind)
            # Nodes that could not be sent stay until Burin has something in their place.
            if source_of(target) and not is_in_burin(description, kind):
                continue
            if kind == "color":
                self._wire_holes(texture)
            self._connect(texture.outputs["Color"], target)

        strength = principled_input(self._shader, "emission_strength")
        glow = node_behind(principled_input(self._shader, "emission"), "TEX_IMAGE")
        if glow and glow.name.startswith(NODE_PREFIX):
            strength.default_value = maps["emission"].scale if "emission" in maps else 0

    def write_numbers(self, material: Json) -> None:
        for key in ("specular", "transmission", "ior"):
            principled_input(self._shader, key).default_value = material[key]


def write_materials(thing: Any, description: Json, maps: dict[str, Map]) -> None:
    images = {kind: update_image(thing, kind, downloaded) for kind, downloaded in maps.items()}
    for material in own_materials(thing):
        writer = MaterialWriter(material)
        writer.write(description, maps, images, thing.burin.uv_map)
        if len(description["materials"]) == 1:
            writer.write_numbers(description["materials"][0])
