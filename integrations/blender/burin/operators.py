"""The commands behind the panel's buttons."""

from typing import Any, Callable

import bpy

from . import status, tasks
from .errors import BurinError
from .get import start_get
from .properties import client_for
from .send import open_editor, start_send


def can_start(operator: Any, context: Any, needs_project: bool) -> bool:
    thing = context.active_object
    if thing is None or thing.type != "MESH" or thing.library:
        operator.poll_message_set("Select a mesh object of this file")
    elif needs_project and not thing.burin.project:
        operator.poll_message_set("Send the object to Burin first")
    elif tasks.is_busy():
        operator.poll_message_set("Wait for the last Send or Get")
    else:
        return True
    return False


def run(operator: Any, context: Any, start: Callable[[Any], None]) -> set[str]:
    """Without an interface there are no timers, so the operator waits for its task, and reports for it."""
    try:
        start(context.active_object)
        if bpy.app.background:
            tasks.wait()
    except BurinError as error:
        tasks.show_failure(error)
    if status.current.is_error:
        operator.report({"ERROR"}, status.current.text)
        return {"CANCELLED"}
    for note in status.current.notes:
        operator.report({"WARNING"}, note)
    return {"FINISHED"}


class BURIN_OT_send(bpy.types.Operator):
    bl_idname = "burin.send"
    bl_label = "Send to Burin"
    bl_description = "Make a project of the active object. If it has one, replace the mesh there and keep the layers"
    bl_options = {"UNDO"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        return can_start(cls, context, needs_project=False)

    def execute(self, context: Any) -> set[str]:
        # Only Object Mode has the mesh with all its edits.
        mode = context.active_object.mode
        if mode != "OBJECT":
            bpy.ops.object.mode_set(mode="OBJECT")
        try:
            return run(self, context, start_send)
        finally:
            if mode != "OBJECT":
                bpy.ops.object.mode_set(mode=mode)


class BURIN_OT_get(bpy.types.Operator):
    bl_idname = "burin.get_maps"
    bl_label = "Get from Burin"
    bl_description = "Bring the project's maps into a copy of the object's material, with true displacement"

    @classmethod
    def poll(cls, context: Any) -> bool:
        return can_start(cls, context, needs_project=True)

    def execute(self, context: Any) -> set[str]:
        return run(self, context, start_get)


class BURIN_OT_open(bpy.types.Operator):
    bl_idname = "burin.open_project"
    bl_label = "Open in Browser"
    bl_description = "Open the object's project in Burin's editor"

    @classmethod
    def poll(cls, context: Any) -> bool:
        return can_start(cls, context, needs_project=True)

    def execute(self, context: Any) -> set[str]:
        status.show("")
        return run(self, context, lambda thing: open_editor(client_for(thing.burin), thing.burin.project))


class BURIN_OT_forget(bpy.types.Operator):
    bl_idname = "burin.forget_project"
    bl_label = "Forget Project"
    bl_description = "Let the next Send make a new project. The old one stays on the server"
    bl_options = {"UNDO"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        return can_start(cls, context, needs_project=True)

    def execute(self, context: Any) -> set[str]:
        link = context.active_object.burin
        link.project = link.key = ""
        link.keep_in_step = False
        status.show("")
        return {"FINISHED"}


CLASSES = (BURIN_OT_send, BURIN_OT_get, BURIN_OT_open, BURIN_OT_forget)
