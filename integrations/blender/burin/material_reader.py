"""Copies a material out of Blender, in the terms of a scene file."""

from dataclasses import dataclass, field
from typing import Any

from .client import Json
from .errors import Unsendable
from .image_files import Texture
from .shader_nodes import NODE_PREFIX, node_behind, principled_input, source_of
from .texture_reader import Tiles, read_texture

RANGES = {"roughness": (0, 1), "metallic": (0, 1), "specular": (0, 1), "transmission": (0, 1), "ior": (1, 4)}
UNSUPPORTED = ("subsurface", "coat", "sheen", "anisotropy")


@dataclass
class Material:
    name: str
    values: Json = field(default_factory=dict)
    maps: dict[str, Texture | Tiles] = field(default_factory=dict)  # By Burin's kinds of map
    displacement: Json = field(default_factory=dict)  # Its scale and midlevel, if there is such a map


def clamp(value: float, least: float = 0, most: float = 1) -> float:
    return min(max(value, least), most)


class MaterialReader:
    def __init__(self, name: str, uv_map: str, notes: list[str]) -> None:
        self.result = Material(name)
        self._uv_map, self._notes = uv_map, notes

    def leave_out(self, what: str, why: str) -> None:
        self._notes.append(f'Not sent: the {what} of "{self.result.name}", as {why}')

    def take_map(self, kind: str, socket: Any) -> bool:
        if not source_of(socket):
            return False
        try:
            self.result.maps[kind] = read_texture(socket, self._uv_map)
        except Unsendable as error:
            self.leave_out(f"{kind} map", str(error))
        return kind in self.result.maps

    def constant(self, socket: Any) -> Any:
        if value_node := node_behind(socket, "VALUE"):
            return value_node.outputs[0].default_value
        if source_of(socket):
            self.leave_out(f"link to {socket.name}", "Burin takes one number there")
        return socket.default_value

    def read_surface(self, shader: Any) -> None:
        values = self.result.values
        color = principled_input(shader, "color")
        values["color"] = [1, 1, 1] if self.take_map("color", color) else [clamp(each) for each in color.default_value[:3]]
        for key, limits in RANGES.items():
            socket = principled_input(shader, key)
            if key in ("roughness", "metallic") and not node_behind(socket, "VALUE"):
                values[key] = 1 if self.take_map(key, socket) else clamp(socket.default_value)
            else:
                values[key] = clamp(self.constant(socket), *limits)

        emission, strength = principled_input(shader, "emission"), self.constant(principled_input(shader, "emission_strength"))
        if strength > 0:
            tint = [1, 1, 1] if self.take_map("emission", emission) else emission.default_value[:3]
            values["emission"] = [strength * max(each, 0) for each in tint]

        alpha = principled_input(shader, "alpha")
        alpha_image = node_behind(alpha, "TEX_IMAGE")
        values["cutout"] = "color" in self.result.maps and alpha_image is not None and alpha_image == node_behind(color, "TEX_IMAGE")
        color_map = self.result.maps.get("color")
        if not values["cutout"] and isinstance(color_map, Texture) and color_map.channel is None:
            color_map.pixels[..., 3] = 1
        if not values["cutout"] and (source_of(alpha) or alpha.default_value < 1):
            self.leave_out("alpha", "Burin cuts holes only by the alpha of the color map")
        for key in UNSUPPORTED:
            socket = principled_input(shader, key)
            if source_of(socket) or socket.default_value > 0:
                self.leave_out(key, "Burin's material has none")

    def read_normal(self, socket: Any) -> None:
        node = node_behind(socket, "NORMAL_MAP")
        if node and node.space == "TANGENT":
            if self.take_map("normal", node.inputs["Color"]) and self.constant(node.inputs["Strength"]) != 1:
                self.leave_out("normal map's strength", "Burin uses the map as it is")
        elif source := source_of(socket):
            self.leave_out(f'node "{source.node.name}"', "Burin takes only a normal map in tangent space")

    def read_displacement(self, socket: Any) -> None:
        transform = node_behind(socket, "VECT_TRANSFORM")
        is_from_burin = transform and transform.name.startswith(NODE_PREFIX)
        node = node_behind(transform.inputs[0] if is_from_burin else socket, "DISPLACEMENT")
        if node and (is_from_burin or (node.space == "OBJECT" and not source_of(node.inputs["Normal"]))):
            if self.take_map("displacement", node.inputs["Height"]):
                self.result.displacement = {key.lower(): self.constant(node.inputs[key]) for key in ("Scale", "Midlevel")}
        elif source_of(socket):
            self.leave_out("displacement", "Burin takes only a Displacement node in object space, along the mesh's normals")


def read_material(material: Any, uv_map: str, notes: list[str]) -> Material:
    """`material` is None for an empty slot. Whatever Burin cannot take is added to `notes`."""
    if material is None:
        return Material("Default")
    reader = MaterialReader(material.name, uv_map, notes)
    reader.result.values["color"] = [clamp(each) for each in material.diffuse_color[:3]]
    output = material.node_tree and material.use_nodes and material.node_tree.get_output_node("CYCLES")
    if not output:
        return reader.result
    if shader := node_behind(output.inputs["Surface"], "BSDF_PRINCIPLED"):
        reader.read_surface(shader)
        reader.read_normal(principled_input(shader, "normal"))
    else:
        reader.leave_out("surface", "it is not one Principled BSDF")
    if source_of(output.inputs["Volume"]):
        reader.leave_out("volume", "Burin has no volume shaders")
    reader.read_displacement(output.inputs["Displacement"])
    return reader.result
