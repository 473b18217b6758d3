"""The preferences, and what an object remembers of its project.

Blender finds properties in `__annotations__`. They are assigned there, as type checkers take annotations for types.
"""

from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty, StringProperty

from .client import Client
from .errors import BurinError

RESOLUTIONS = [(str(side), str(side), "") for side in (256, 512, 1024, 2048, 4096, 8192)]


class Preferences(bpy.types.AddonPreferences):
    bl_idname = __package__
    __annotations__ = {
        "address": StringProperty(name="Server", description="Burin's address. The one that it prints at its start has the token too"),
        "token": StringProperty(name="Token", subtype="PASSWORD", description="Not needed if the address has one"),
        "resolution": EnumProperty(
            name="Map Resolution", items=RESOLUTIONS, default="2048", description="The side of the height map, for an object that has none"
        ),
    }

    def draw(self, _context: Any) -> None:
        for name in ("address", "token", "resolution"):
            self.layout.prop(self, name)


class ProjectLink(bpy.types.PropertyGroup):
    """Saved in the .blend file, so it holds no token."""

    __annotations__ = {
        "server": StringProperty(),
        "project": StringProperty(),
        "object_name": StringProperty(description="The object's name in the project"),
        "key": StringProperty(description="Marks the materials and images that belong to this link"),
        "uv_map": StringProperty(description="The UV map that was sent"),
        "uv_digest": StringProperty(description="Of the project's UVs after the last Send"),
        "cage_corners": bpy.props.IntProperty(description="The face corners of the cage that was sent, or 0"),
        "keep_in_step": BoolProperty(name="Keep in step", description="Get the maps whenever Burin saves a change"),
    }


CLASSES = (Preferences, ProjectLink)


def preferences() -> Any:
    return bpy.context.preferences.addons[__package__].preferences


def client_for(link: Any) -> Client:
    client = Client(preferences().address, preferences().token)
    if not (client.is_loopback or getattr(bpy.app, "online_access", True)):
        raise BurinError("Turn on Allow Online Access in Blender's system preferences")
    # Another server may have a project of the same id.
    if link.project and link.server != client.address:
        raise BurinError(f"This object's project is on {link.server}. Enter that address in the preferences, or press Forget Project")
    return client


def find_object(name: str) -> Any:
    """Objects are found anew after a task, since an undo meanwhile makes every reference invalid."""
    found = bpy.data.objects.get(name)
    if found is None:
        raise BurinError(f'"{name}" was renamed or removed meanwhile; try again')
    return found
