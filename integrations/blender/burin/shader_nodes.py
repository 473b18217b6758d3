"""Finds things in a material's nodes, under the names of any release of Blender."""

from typing import Any

from . import limits

# Of the nodes that Get adds.
NODE_PREFIX = "Burin "

# The inputs of the Principled BSDF by Burin's keys. Of two names, the first is that since Blender 4.0.
PRINCIPLED_INPUTS = {
    "color": ("Base Color",),
    "roughness": ("Roughness",),
    "metallic": ("Metallic",),
    "specular": ("Specular IOR Level", "Specular"),
    "transmission": ("Transmission Weight", "Transmission"),
    "ior": ("IOR",),
    "emission": ("Emission Color", "Emission"),
    "emission_strength": ("Emission Strength",),
    "alpha": ("Alpha",),
    "normal": ("Normal",),
    "subsurface": ("Subsurface Weight", "Subsurface"),
    "coat": ("Coat Weight", "Clearcoat"),
    "sheen": ("Sheen Weight", "Sheen"),
    "anisotropy": ("Anisotropic",),
}


def principled_input(shader: Any, key: str) -> Any:
    return next(shader.inputs[name] for name in PRINCIPLED_INPUTS[key] if name in shader.inputs)


def source_of(socket: Any) -> Any:
    """The output that feeds an input, through any reroutes, or None."""
    for _ in range(limits.REROUTES):
        links = [link for link in socket.links if not link.is_muted]
        if not links:
            return None
        if links[0].from_node.type != "REROUTE":
            break
        socket = links[0].from_node.inputs[0]
    return links[0].from_socket


def node_behind(socket: Any, node_type: str) -> Any:
    """The node that feeds an input, if it is of that type and not muted."""
    source = source_of(socket)
    return source.node if source and source.node.type == node_type and not source.node.mute else None
