"""Sends an object to a Burin server, and brings its maps back as a material with true displacement."""

import bpy

from . import keep_in_step, operators, panel, properties, tasks

# Blender 4.2 and later read blender_manifest.toml instead.
bl_info = {
    "name": "Burin",
    "description": "Sculpt an object in Burin and get its maps back",
    "version": (1, 0, 0),
    "blender": (3, 4, 0),
    "location": "3D View > Sidebar > Burin",
    "category": "Import-Export",
}

CLASSES = (*properties.CLASSES, *operators.CLASSES, panel.BURIN_PT_object)
HANDLERS = (("load_pre", tasks.abandon), ("load_pre", keep_in_step.forget_saves), ("undo_post", keep_in_step.forget_saves))


def register() -> None:
    for each in CLASSES:
        bpy.utils.register_class(each)
    bpy.types.Object.burin = bpy.props.PointerProperty(type=properties.ProjectLink)
    for event, handler in HANDLERS:
        getattr(bpy.app.handlers, event).append(handler)
    bpy.app.timers.register(keep_in_step.tick, persistent=True)


def unregister() -> None:
    if bpy.app.timers.is_registered(keep_in_step.tick):
        bpy.app.timers.unregister(keep_in_step.tick)
    for event, handler in HANDLERS:
        getattr(bpy.app.handlers, event).remove(handler)
    tasks.abandon()
    del bpy.types.Object.burin
    for each in reversed(CLASSES):
        bpy.utils.unregister_class(each)
