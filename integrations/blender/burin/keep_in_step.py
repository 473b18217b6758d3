"""Gets the maps of the objects that ask for it, whenever their projects have been saved."""

import time
from dataclasses import dataclass
from typing import Any

import bpy

from . import limits, status, tasks
from .client import Json
from .errors import BurinError, Refused
from .get import apply_maps
from .maps import Map, download_maps
from .projects import describe_object, fetch_project
from .properties import client_for

# A project's `modified` counts whole seconds. Maps that are asked for this long after a value of it
# was seen hold every save that has that value, whatever the two machines' clocks say.
SETTLE_SECONDS = 1.05


@dataclass
class Watch:
    modified: int | None = None  # Of the maps that the object has
    due: float = 0
    has_failed: bool = False


# By the names of the objects, and the keys of their links.
watches: dict[tuple[str, str], Watch] = {}


def start_poll(thing: Any, watch: Watch) -> None:
    link = thing.burin
    blender_name, key, project, name, known = thing.name, link.key, link.project, link.object_name, watch.modified

    def work() -> tuple[int, Json, dict[str, Map]] | None:
        modified = fetch_project(client, project)["modified"]
        if modified == known:
            return None
        time.sleep(SETTLE_SECONDS)
        description = describe_object(fetch_project(client, project), name)
        return modified, description, download_maps(client, project, description)

    def finish(result: tuple[int, Json, dict[str, Map]] | None) -> None:
        if result and (blender_name, key) in watches:
            modified, description, maps = result
            apply_maps(blender_name, key, description, maps, [])
            watch.modified = modified
        elif watch.has_failed:
            status.show("The server answers again")
        watch.due, watch.has_failed = time.monotonic(), False

    def fail(error: Exception) -> None:
        watch.due, watch.has_failed = time.monotonic() + limits.RETRY_SECONDS, True
        tasks.show_failure(error)
        # Repeating a wrong token would get this machine locked out.
        if isinstance(error, Refused) and blender_name in bpy.data.objects:
            bpy.data.objects[blender_name].burin.keep_in_step = False
            status.current.notes.append("Keep in step is turned off")

    try:
        client = client_for(link)
    except BurinError as error:
        fail(error)
    else:
        tasks.start(tasks.Task(work, finish, fail, is_poll=True))


def tick() -> float:
    """A timer, which polls for the object that has waited longest."""
    things = {(each.name, each.burin.key): each for each in bpy.data.objects if each.burin.keep_in_step and each.burin.project and not each.library}
    for gone in watches.keys() - things.keys():
        del watches[gone]
    if things and tasks.running is None:
        chosen = min(things, key=lambda each: watches.setdefault(each, Watch()).due)
        if watches[chosen].due <= time.monotonic():
            start_poll(things[chosen], watches[chosen])
    return limits.POLL_SECONDS


@bpy.app.handlers.persistent
def forget_saves(*_: Any) -> None:
    """After an undo or in another file, the objects may have older maps."""
    watches.clear()
