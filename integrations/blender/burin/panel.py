"""The Burin tab of the 3D view's sidebar."""

import textwrap
from typing import Any

import bpy

from . import status, tasks
from .properties import preferences

# At a scale of 1. A label is one line, so long texts are wrapped by this estimate.
LETTER_PIXELS = 6.5
MARGIN_PIXELS = 70
LEAST_LETTERS = 16


def draw_text(layout: Any, context: Any, text: str, icon: str) -> None:
    pixels = context.region.width / context.preferences.system.ui_scale - MARGIN_PIXELS
    lines = layout.column(align=True)
    lines.scale_y = 0.8
    for index, line in enumerate(textwrap.wrap(text, max(LEAST_LETTERS, int(pixels / LETTER_PIXELS)))):
        lines.label(text=line, icon="BLANK1" if index else icon, translate=False)


class BURIN_PT_object(bpy.types.Panel):
    bl_label = "Burin"
    bl_category = "Burin"
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"

    def draw(self, context: Any) -> None:
        layout, thing = self.layout, context.active_object
        if not preferences().address:
            draw_text(layout, context, "Paste the address that Burin prints at its start:", "URL")
            layout.prop(preferences(), "address", text="")
        buttons = layout.column(align=True)
        buttons.scale_y = 1.3
        buttons.operator("burin.send", icon="EXPORT")
        buttons.operator("burin.get_maps", icon="IMPORT")
        if thing and thing.burin.project:
            layout.prop(thing.burin, "keep_in_step")
            project = layout.box().column(align=True)
            project.label(text=f"Project: {thing.burin.project}", translate=False)
            project.operator("burin.open_project", icon="URL")
            project.operator("burin.forget_project", icon="UNLINKED")

        current = status.current
        draw_text(layout, context, current.text, "ERROR" if current.is_error else "TIME" if tasks.is_busy() else "CHECKMARK")
        for note in current.notes:
            draw_text(layout, context, note[:1].upper() + note[1:], "INFO")
