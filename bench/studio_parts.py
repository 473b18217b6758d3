"""The parts of the benchmark that measure the store, a shared server and render jobs."""

import json
import sqlite3
import subprocess
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from statistics import mean, median

from parts import Rows, Scenes
from report import Row
from tools import BENCH, BURIN, ROOT, call, fetch, probe, run, serving


def first_project(port: int) -> str:
    return call(port, "GET", "projects")["projects"][0]["id"]


def copies(port: int, count: int) -> list[str]:
    source = first_project(port)
    return [call(port, "POST", "projects", {"copy_of": source})["id"] for _ in range(count)]


def flat_ball(folder: str, resolution: int) -> str:
    """Writes the scene of the project "flat"."""
    probe("ball", f"{folder}/ball.obj")
    scene = Path(folder, "flat.json")
    scene.write_text(json.dumps({"objects": [{"mesh": "ball.obj", "displacement": {"resolution": resolution}}]}))
    return str(scene)


def slowdown(measure: str, scene: str, slow: list[float], quick: list[float], at_most: float, more: str = "") -> Row:
    beside = f"{median(slow):.3g} ms against {median(quick):.3g} ms{more}"
    return Row(measure, scene, [value / median(quick) for value in slow], "×", at_most=at_most, beside=beside)


def saving(scenes: Scenes, out: Path) -> Rows:
    name, scene = next(iter(scenes.items()))
    saved: list[float] = []
    unsaved: list[float] = []
    with tempfile.TemporaryDirectory() as data, serving(scene, data=data) as (port, _):
        file = Path(data, "projects", first_project(port), "project.sqlite")
        for _ in range(3):
            saved += probe("stroke", port, 3, 15)["latency_ms"]
            with closing(sqlite3.connect(file)) as database:
                database.execute("BEGIN EXCLUSIVE")  # The saver sleeps until this ends.
                unsaved += probe("stroke", port, 3, 15)["latency_ms"]
    yield slowdown("Stroke with four saves a second, against none", name, saved, unsaved, 1.1)

    with tempfile.TemporaryDirectory() as folder:
        ball = flat_ball(folder, 4096)

        def growth(strokes: int, width: int) -> float:
            with serving(ball, "--samples", "1") as (port, _):
                before = call(port, "GET", "projects/flat")["bytes"]
                probe("scribble", port, strokes, width)
                return (call(port, "GET", "projects/flat")["bytes"] - before) / 1024

        base, more, wider = growth(61, 30), growth(201, 30), growth(61, 120)
    yield Row("Bytes stored, 201 strokes against 61", "ball", [more / base], "×", at_most=1.5, beside=f"{more:.0f} KiB against {base:.0f} KiB")
    yield Row("The same, strokes four times as long", "ball", [wider / base], "×", beside=f"{wider:.0f} KiB against {base:.0f} KiB")


def crowd(scenes: Scenes, out: Path) -> Rows:
    name, scene = next(iter(scenes.items()))
    with serving(scene) as (port, _):
        own = copies(port, 5)
        artists = probe("artists", port, 10, *own[:4], *own[4:] * 4)
    answers = [artist["answers"] for artist in artists]
    beside = f"{min(answers)} to {max(answers)} frames in 10 s; median latency {median(median(a['latency_ms']) for a in artists):.0f} ms"
    yield Row("Least of 8 artists, against an equal share", name, [min(answers) / mean(answers)], "×", at_least=0.8, beside=beside)

    with serving(scene) as (port, _):
        result = probe("audience", port, 8, 24)
    more = f"; the viewers got {result['audience_frames']} frames"
    yield slowdown("Stroke before 24 viewers and a stalled one", name, result["watched"]["latency_ms"], result["alone"]["latency_ms"], 1.3, more)


def soak(scenes: Scenes, out: Path) -> Rows:
    name, scene = next(iter(scenes.items()))
    with serving(scene, "--samples", "1") as (port, process):
        result = probe("soak", port, process, 600, *copies(port, 3))
    early, late = result["mebibytes"][120:240], result["mebibytes"][-120:]
    beside = f"{median(late):.0f} MiB against {median(early):.0f} MiB, after {result['visits']} visits"
    yield Row("Memory, minutes 9 and 10 against 3 and 4", name, [value / median(early) for value in late], "×", at_most=1.05, beside=beside)


def holdups(scenes: Scenes, out: Path) -> Rows:
    name, scene = next(iter(scenes.items()))
    yield from holdups_on(f"{name}, CPU", scene, "--device", "cpu")
    yield from holdups_on(f"{name}, Vulkan", scene, "--device", "0")


def holdups_on(name: str, scene: str, *flags: str) -> Rows:
    """The longest wait of one artist, while heavy work is done on another project."""
    with tempfile.TemporaryDirectory() as folder, serving(scene, *flags, data=f"{folder}/data") as (port, _):
        dense = Path(folder, "dense.obj")
        run(BURIN, "export", scene, "-o", dense)

        def ball(resolution: int) -> str:
            return call(port, "POST", "projects", {"primitive": "sphere", "resolution": resolution})["id"]

        def upload(settings: dict[str, object]) -> None:
            files = call(port, "POST", "uploads")["id"]
            fetch(port, "PUT", f"uploads/{files}/dense.obj", dense.read_bytes())
            probe("press", port, call(port, "POST", "projects", {"upload": files} | settings)["id"])

        medium, large = ball(4096), ball(16384)
        sphere = f"projects/{medium}/objects/sphere"
        works: dict[str, Callable[[], object]] = {
            "a full dab on 16384²": lambda: probe("press", port, large),
            "a full dab on 4096²": lambda: probe("press", port, medium),
            "exports": lambda: [fetch(port, "GET", f"{sphere}/{file}") for file in ("mesh.ply", "occlusion.png")],
            "a resampling": lambda: call(port, "POST", f"{sphere}/resample", {"atlas": True}),
            "fills": lambda: probe("press", port, call(port, "POST", "projects", {"example": "tower"})["id"]),
            "a million triangles": lambda: upload({}),
            "a bake": lambda: upload({"bake": {}}),
            "a backup": lambda: run(BURIN, "backup", "--data", f"{folder}/data", "-o", f"{folder}/copy"),
        }
        usual = max(probe("stroke", port, 8)["latency_ms"])
        # Lavapipe compiles for each new kind of scene in its only queue, which is no work of Burin's.
        probe("press", port, ball(256))
        for label in ("fills", "a bake"):
            works[label]()
        for label, work in works.items():
            result = time_beside(port, work)
            beside = f"the slowest frame took {result:.0f} ms, and alone {usual:.0f} ms"
            yield Row(f"Delay of another project by {label}", name, [max(result - usual, 0)], "ms", at_most=100, beside=beside)


def time_beside(port: int, work: Callable[[], object]) -> float:
    """The slowest answer to strokes that go on for as long as the work does."""
    command = [str(BENCH), "stroke_until_told", str(port)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as artist:
        assert artist.stderr
        artist.stderr.readline()
        work()
        return max(json.loads(artist.communicate("")[0]))


def time_requests(port: int, job: dict[str, object]) -> list[float]:
    times = []
    for _ in range(50):
        start = time.perf_counter()
        made = call(port, "POST", "jobs", job)["id"]
        for path in ("jobs?limit=20", f"jobs/{made}", "projects"):
            fetch(port, "GET", path)
        fetch(port, "DELETE", f"jobs/{made}?remove=1")
        times.append(1000 * (time.perf_counter() - start))
    return times


def jobs(scenes: Scenes, out: Path) -> Rows:
    name, scene = next(iter(scenes.items()))
    with serving(scene) as (port, _), tempfile.TemporaryDirectory() as folder:
        flags = [scene, "-o", f"{folder}/picture.png", "--size", "512x512", "--samples", 128]
        server = ["--server", f"http://127.0.0.1:{port}", "--token", "bench"]
        here, there = run(BURIN, "render", *flags).milliseconds, run(BURIN, "submit", *flags, *server).milliseconds
        beside = f"{there / 1000:.1f} s against {here / 1000:.1f} s"
        yield Row("`burin submit` against `burin render`", name, [there / here], "×", at_most=1.1, beside=beside)

        with ThreadPoolExecutor(1) as viewer, serving(scene, "--samples", "1000000") as (busy_port, _):
            viewing = viewer.submit(probe, "watch", busy_port, round(3 * here / 1000))
            beside_view = run(BURIN, "submit", *flags, "--server", f"http://127.0.0.1:{busy_port}", "--token", "bench").milliseconds
            viewing.result()
        yield Row("A job's pace beside a converging view", name, [there / beside_view], "×", at_least=0.5)

        alone = probe("stroke", port, 8)["latency_ms"]
        endless = call(port, "POST", "jobs", {"project": first_project(port), "samples": 10**6})["id"]
        while call(port, "GET", f"jobs/{endless}")["progress"] == 0:
            time.sleep(0.1)
        yield slowdown("Stroke beside a running job", name, probe("stroke", port, 8)["latency_ms"], alone, 1.3)

        small = {"project": call(port, "POST", "projects", {"primitive": "plane", "resolution": 16})["id"]}
        waiting = []
        for count in (20, 980):
            for _ in range(count):
                call(port, "POST", "jobs", small)
            waiting.append(time_requests(port, small))
        yield slowdown("Five requests, 1,000 jobs queued against 20", "plane", waiting[1], waiting[0], 1.3)


def blenders_gaps(scene: str, folder: str) -> dict[str, float]:
    with serving(scene, "--samples", "2") as (port, _):
        probe("scribble", port, 1, 220)
        probe("stroke", port, 2)
        project = call(port, "GET", f"projects/{first_project(port)}")
        thing = project["objects"][0]
        for file in ("base.obj", "displacement.exr", "mesh.ply?triangles=2000000"):
            content = fetch(port, "GET", f"projects/{project['id']}/objects/{thing['name']}/{file}")
            Path(folder, file.partition("?")[0]).write_bytes(content)
    script = ROOT / "bench/blender_displace.py"
    run("blender", "-b", "--python-exit-code", 1, "-P", script, "--", folder, thing["map"]["scale"], thing["map"]["midlevel"])
    return json.loads(Path(folder, "gaps.json").read_text())


def exchange(scenes: Scenes, out: Path) -> Rows:
    with tempfile.TemporaryDirectory() as folder:
        gaps = blenders_gaps(flat_ball(folder, 2048), folder)
    beside = f"the median is {gaps['median']:.3%}, of {gaps['points']} points"
    yield Row("Blender's surface off the exported mesh, at most", "ball", [100 * gaps["most"]], "%", at_most=1, beside=beside)
