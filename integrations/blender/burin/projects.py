"""What Send and Get both ask about a project. It does not use bpy."""

import hashlib
import re

from .client import Client, Json
from .errors import Refused


def fetch_project(client: Client, project: str) -> Json:
    try:
        return client.call("GET", "projects", project)
    except Refused as error:
        if error.code != "no_project":
            raise
        raise Refused(f'The server has no project "{project}" for you. Press Forget Project to start another', error.code) from error


def describe_object(project: Json, name: str) -> Json:
    """A project's only object is found under any name, so it may be renamed in Burin."""
    objects: list[Json] = project["scene"]["objects"]
    for each in objects:
        if each["name"] == name or len(objects) == 1:
            return each
    raise Refused(f'The project "{project["name"]}" has no object "{name}"; give it that name again in Burin', "no_object")


def uv_digest(client: Client, project: str, description: Json) -> str:
    """Changes when Burin gives the object other UVs. It is empty while V is flipped, which changes them too."""
    if description["flip_v"]:
        return ""
    mesh = client.download("projects", project, "objects", description["name"], "base.obj").body
    lines = {match[0] for match in re.finditer(rb"^vt .*", mesh, re.MULTILINE)}
    # A sum does not depend on the order of the vertices.
    return f"{sum(int.from_bytes(hashlib.blake2b(line, digest_size=8).digest(), 'big') for line in lines):x}"
