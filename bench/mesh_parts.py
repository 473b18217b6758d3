"""The parts of the benchmark on cages, exports and bakes. docs/performance.md gives the method."""

import json
import math
import tempfile
from pathlib import Path
from typing import Any

from parts import Rows, Scenes, ratios
from report import Row
from tools import BURIN, ROOT, SAMPLES, probe, run

EXPORTED_TRIANGLES = 5_000_000
DENSE_TRIANGLES = 2_000_000


def write_scene(folder: str, name: str, thing: dict[str, Any], **keys: Any) -> Path:
    path = Path(folder, f"{name}.json")
    path.write_text(json.dumps({"objects": [thing], **keys}))
    return path


def write_lathe(path: Path, outline: list[tuple[float, float]], sides: int) -> Path:
    """Quads around the Z axis, closed at each end by one polygon."""
    angles = [2 * math.pi * side / sides for side in range(sides)]
    lines = [f"v {radius * math.cos(angle)} {radius * math.sin(angle)} {z}" for radius, z in outline for angle in angles]
    for first in range(1, sides * (len(outline) - 1), sides):
        for side in range(sides):
            here, beside = first + side, first + (side + 1) % sides
            lines.append(f"f {here} {beside} {beside + sides} {here + sides}")
    lines.append("f " + " ".join(str(sides - side) for side in range(sides)))
    lines.append("f " + " ".join(str(sides * (len(outline) - 1) + 1 + side) for side in range(sides)))
    path.write_text("\n".join(lines) + "\n")
    return path


def cages(scenes: Scenes, out: Path) -> Rows:
    spot = SAMPLES / "data/meshes/spot_control_mesh.obj"
    with tempfile.TemporaryDirectory() as folder:
        vase = write_lathe(Path(folder, "vase.obj"), [(1, 0), (2, 1), (0.6, 3), (1.2, 4)], 7)
        for name, cage in {"vase": vase, **({"spot": spot} if spot.exists() else {})}.items():
            run("blender", "-b", "--python-exit-code", 1, "-P", ROOT / "bench/blender_subdivide.py", "--", cage, f"{folder}/limit.obj")
            smooth = write_scene(folder, "smooth", {"mesh": str(cage), "subdivision": "catmull-clark"})
            run(BURIN, "export", smooth, "-o", f"{folder}/ours.ply")
            gaps = probe("distance", f"{folder}/limit.obj", f"{folder}/ours.ply")
            beside = f"with {gaps['triangles']} triangles"
            yield Row("A cage off Blender's limit surface, at most", name, [100 * gaps["most"] / gaps["size"]], "%", at_most=0.2, beside=beside)
        if not spot.exists() or "spot-tiles" not in scenes:
            return
        tiles = json.loads(Path(scenes["spot-tiles"]).read_text())
        displacement = tiles["objects"][0]["displacement"]
        displacement["map"] = str(Path(scenes["spot-tiles"]).parent / displacement["map"])
        meshes = {"cage": {"mesh": str(spot), "subdivision": "catmull-clark"}, "plain": {"mesh": str(spot.with_name("spot_triangulated.obj"))}}
        pair = [write_scene(folder, name, mesh | {"displacement": displacement}, camera=tiles["camera"]) for name, mesh in meshes.items()]
        for kind, measure in (("depths", "Camera rays"), ("regions", "Paths")):
            ours, plain = probe(kind, *pair)
            yield Row(f"{measure} on a cage, against its triangulated twin", "spot-tiles", ratios(plain, ours), "×", at_least=0.7)


def logo_part(folder: str) -> Path:
    knob = write_lathe(Path(folder, "knob.obj"), [(14, 0), (15, 1), (15, 19), (14, 20)], 96)
    logo = {"text": "Burin", "position": [0, 0, 20], "direction": [0, 0, 1], "size": 22, "depth": 1}
    return write_scene(folder, "knob", {"mesh": str(knob), "crease_angle": 30, "fills": [logo]})


def exports(scenes: Scenes, out: Path) -> Rows:
    with tempfile.TemporaryDirectory() as folder:
        part = logo_part(folder)
        even = probe("even", part, 1_000_000)
        run(BURIN, "export", part, "-o", f"{folder}/knob.3mf", "--triangles", even["triangles"] // 10)
        ours = probe("distance", part, f"{folder}/knob.3mf")
        beside = f"{ours['most']:.2g} mm with {ours['triangles']} triangles, against {even['most']:.2g} mm with {even['triangles']}"
        yield Row("Export's error with a tenth of the triangles of even cuts", "knob", [ours["most"] / even["most"]], "×", at_most=1, beside=beside)
        if "manifold = yes" not in run("prusa-slicer", "--info", f"{folder}/knob.3mf").output:
            raise SystemExit("PrusaSlicer finds the knob not manifold")

        for name, scene in scenes.items():
            made = run(BURIN, "export", scene, "-o", f"{folder}/large.stl", "--triangles", EXPORTED_TRIANGLES)
            millions = Path(folder, "large.stl").stat().st_size / 50 / 1e6
            rate = millions / (made.milliseconds / 60_000)
            yield Row("Export, triangles a minute", name, [rate], " million", at_least=5, beside=f"{millions:.2f} million")
            yield Row("Export, peak memory", name, [made.peak_mebibytes * 1.048576], " MB", at_most=500)


def bakes(scenes: Scenes, out: Path) -> Rows:
    for name, scene in scenes.items():
        with tempfile.TemporaryDirectory() as folder:
            dense, baked, again = (f"{folder}/{file}" for file in ("dense.ply", "baked.json", "again.ply"))
            run(BURIN, "export", scene, "-o", dense, "--triangles", DENSE_TRIANGLES)
            made = run(BURIN, "bake", dense, "-o", baked)
            run(BURIN, "export", baked, "-o", again, "--triangles", DENSE_TRIANGLES)
            gaps = probe("distance", write_scene(folder, "dense", {"mesh": dense}), again)
        yield Row("Bake, surface within 0.1% of its size", name, [100 * gaps["within_a_thousandth"]], "%", at_least=99)
        yield Row("Bake, 2 million triangles to 20,000", name, [made.milliseconds / 1000], " s", at_most=60, beside=f"{made.peak_mebibytes:.0f} MiB")
