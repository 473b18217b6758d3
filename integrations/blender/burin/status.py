"""What the panel says about the last Send or Get."""

from dataclasses import dataclass, field

import bpy


@dataclass
class Status:
    text: str = ""
    is_error: bool = False
    notes: list[str] = field(default_factory=list)


current = Status()


def show(text: str, notes: list[str] | None = None, is_error: bool = False) -> None:
    current.text, current.is_error, current.notes = text, is_error, list(dict.fromkeys(notes or []))
    for window in bpy.context.window_manager.windows:
        for area in window.screen.areas:
            if area.type == "VIEW_3D":
                area.tag_redraw()
