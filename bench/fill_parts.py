"""The part of the benchmark that measures fill layers. docs/performance.md gives the method."""

import json
import tempfile
from pathlib import Path
from statistics import median
from typing import Any

from parts import Rows, Scenes, ratios
from report import Row
from tools import call, fetch, probe, render, serving

FILLS: list[dict[str, Any]] = [
    {"pattern": "brick", "size": 0.6},
    {"pattern": "plaster", "masks": [{"type": "noise", "size": 0.8, "levels": [0.55, 0.6]}]},
    {"pattern": "stones", "projection": "cylinder", "masks": [{"type": "altitude", "range": [-0.3, -0.5]}]},
    {"pattern": "hammered", "projection": "sphere", "depth": 0.002},
    {"pattern": "moss", "masks": [{"type": "cavity", "radius": 0.03}]},
    {"pattern": "leather", "projection": "uv", "size": 0.2, "opacity": 0.2},
    {"color": [0.05, 0.04, 0.03], "roughness": 0.9, "masks": [{"type": "cavity", "radius": 0.015}]},
    {"pattern": "tread", "projection": "planar", "masks": [{"type": "facing"}]},
]
BALL = "projects/{}/objects/ball/"


def write_scene(folder: Path, name: str, **keys: Any) -> str:
    ball = {"mesh": "ball.obj", "displacement": {"resolution": 2048, "scale": 0.5}} | keys
    camera = {"position": [0.4, 0.3, 4], "target": [0, 0, 0], "fov": 32}
    (folder / f"{name}.json").write_text(json.dumps({"camera": camera, "objects": [ball]}))
    return str(folder / f"{name}.json")


def stored_bytes(scene: str) -> int:
    with serving(scene) as (port, _):
        return int(call(port, "GET", "projects")["projects"][0]["bytes"])


def fills(scenes: Scenes, out: Path) -> Rows:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        probe("ball", folder / "ball.obj")
        bare, filled = write_scene(folder, "bare"), write_scene(folder, "filled", fills=FILLS)
        with serving(filled) as (port, _):
            for file in ("displacement.exr", "color.png", "roughness.png"):
                (folder / file).write_bytes(fetch(port, "GET", BALL.format("filled") + file))
            lowest = call(port, "GET", "projects/filled")["scene"]["objects"][0]["layers"][1]["id"]
            slider = probe("slider", port, lowest)
        beside = f"{median(slider['release_ms']):.0f} ms from its release to the full map at two samples"
        yield Row("The lowest of eight fills, size slider to frame", "ball", slider["dragging_ms"], " ms", at_most=100, beside=beside)

        heights = {"map": "displacement.exr", "scale": 0.5, "midlevel": 0.5}
        baked = write_scene(folder, "baked", displacement=heights, material={"color_map": "color.png", "roughness_map": "roughness.png"})
        latencies: dict[str, list[float]] = {bare: [], filled: [], baked: []}
        for scene in 2 * list(latencies):
            with serving(scene) as (port, _):
                latencies[scene].append(median(probe("stroke", port, 4)["latency_ms"]))
        under, alone, flattened = (median(latencies[key]) for key in (filled, bare, baked))
        beside = f"{under:.1f} ms against {alone:.1f} ms, or {flattened:.1f} ms on the same surface as one map"
        yield Row("Stroke under eight fills, against none", "ball", ratios(latencies[filled], latencies[bare]), "×", at_most=1.5, beside=beside)

        rays, paths = (ratios(*reversed(probe(kind, baked, filled))) for kind in ("depths", "regions"))
        yield Row("Rays on eight fills, against one map", "ball", rays, "×", at_most=1.05, beside=f"{median(paths):.2f}× for whole paths")

        larger = write_scene(folder, "larger", fills=FILLS, displacement={"resolution": 4096})
        empty, small, large = map(stored_bytes, (bare, filled, larger))
        beside = f"{(small - empty) / len(FILLS) / 1024:.0f} KiB a fill"
        yield Row("Bytes stored for fills, 4096² map against 2048²", "ball", [(large - empty) / (small - empty)], "×", at_most=1.05, beside=beside)

        more = write_scene(folder, "more", fills=FILLS[:4] * 4 + FILLS)
        few, many = (render(scene, "--pass", "depth")[0].peak_mebibytes for scene in (filled, more))
        beside = f"{many:.0f} MiB for 24 against {few:.0f} MiB for 8"
        yield Row("Memory of one more fill, against one 2048² map", "ball", [max(many - few, 0) / 16 / 16], "×", at_most=0.1, beside=beside)
