"""The parts of the benchmark that measure the renderer and one artist. Each yields rows; docs/performance.md gives the method."""

import json
import os
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import mean, median

from report import Row, percentile, short
from slow_link import slow_link
from tools import ROOT, cycles, probe, render, run, serving

Scenes = dict[str, str]
Rows = Iterator[Row]


def ratios(tops: list[float], bottoms: list[float]) -> list[float]:
    return [top / bottom for top, bottom in zip(tops, bottoms)]


def over(tops: list[float], bottoms: list[float]) -> list[float]:
    """For runs that were not made in turns."""
    return [median(tops) / bottom for bottom in bottoms]


def scale(scenes: Scenes, out: Path) -> Rows:
    with tempfile.TemporaryDirectory() as folder:
        balls = probe("generate", folder)
        render(balls["base"], "--samples", 1, "--pass", "depth")  # Fills the driver's shader cache.
        ours = render(balls["4096"], "--pass", "depth")[0].peak_mebibytes
        for peer, primitive, target in (("embree", "triangles", 5), ("grids", "grids", None)):
            theirs = run(ROOT / "build/burin_bench", peer, balls["4096"]).peak_mebibytes
            beside = f"{ours:.0f} MiB against {theirs:.0f} MiB"
            yield Row(f"Less memory than Embree's {primitive}, 4096² map", "ball", [theirs / ours], "×", at_least=target, beside=beside)

        loads = {name: [render(balls[name], "--pass", "depth") for _ in range(3)] for name in ("base", "triangles", "texels")}
        times = {name: [stats["load_ms"] for _, stats in runs] for name, runs in loads.items()}
        peaks = {name: [one.peak_mebibytes for one, _ in runs] for name, runs in loads.items()}
        for name in ("triangles", "texels"):
            yield Row("Load time, ten times the input", name, ratios(times[name], times["base"]), "×", at_most=11)
            yield Row("Memory, ten times the input", name, ratios(peaks[name], peaks["base"]), "×", at_most=11)

        few, many = probe("regions", balls["base"], balls["triangles"])
        yield Row("A 256² region, ten times the triangles", "ball", ratios(many, few), "×", at_most=1.5)

        one_core = ["taskset", "--cpu-list", min(os.sched_getaffinity(0)), ROOT / "build/burin_bench"]
        alone, together = json.loads(run(*one_core, "dabs", balls["wide"]).output), probe("dabs", balls["wide"])
        beside = f"{median(together['ms']):.0f} ms for {together['tiles'] * 64 * 64 / 1e6:.1f} million texels"
        yield Row("A large dab, all cores against one", "ball", over(alone["ms"], together["ms"]), "×", beside=beside)

        # With the ladder off, or it would hide the difference.
        latencies: dict[str, list[float]] = {"base": [], "8192": [], "triangles": []}
        for name, values in latencies.items():
            with serving(balls[name], "--frame-ms", "0") as (port, _):
                frames = probe("stroke", port, 4)
                values += [a + b for a, b in zip(frames["device_ms"], frames["host_ms"])]
        base = median(latencies["base"])
        for name, measure, most in (("8192", "8192² map against 1024²", 1.3), ("triangles", "ten times the triangles", 1.5)):
            yield Row(f"Stroke frame, {measure}", "ball", [value / base for value in latencies[name]], "×", at_most=most)


def rays(scenes: Scenes, out: Path) -> Rows:
    for name, scene in scenes.items():
        result = probe("rays", scene)
        for kind, target in (("camera", 1.2), ("bounce", 0.9), ("shadow", 0.9)):
            times = result[kind]
            ours, single, packets = (short(times["rays"] / median(times[key]) / 1000) for key in ("burin_ms", "single_ms", "packets_ms"))
            beside = f"{ours} million rays/s against {single}, or {packets} in packets"
            if kind == "camera":
                beside += f", on {result['triangles'] / 1e6:.1f} million triangles"
                beside += f"; {result['wrong']:.2%} of pixels differ, and {result['wrong_by_paper']:.2%} by `--method paper`"
            best = min(times["single_ms"], times["packets_ms"], key=median)
            yield Row(f"{kind.title()} rays against Embree's best", name, ratios(best, times["burin_ms"]), "×", at_least=target, beside=beside)


def cores(scenes: Scenes, out: Path) -> Rows:
    if len(os.sched_getaffinity(0)) < 2:
        print("There is one core, so two threads are not measured.")
    for name, scene in scenes.items():
        if len(os.sched_getaffinity(0)) >= 2:
            times = probe("threads", scene)
            beside = f"two separate tracers reach {median(ratios(times['one'], times['apart'])):.2f}×"
            yield Row("Two threads against one", name, ratios(times["one"], times["two"]), "×", at_least=1.85, beside=beside)
        times = probe("vectors", scene)
        if "avx512" in times:
            yield Row("AVX2 against AVX-512", name, ratios(times["avx512"], times["avx2"]), "×", at_least=0.7)
        elif {"avx2", "sse4"} <= set(times):
            yield Row("SSE4 against AVX2; there is no AVX-512", name, ratios(times["avx2"], times["sse4"]), "×")


def time_paths(scene: str) -> tuple[list[float], list[float], list[float]]:
    """Burin's milliseconds for a sample, for an edit and for the first picture."""
    samples = [render(scene, "--samples", 8)[1]["device_ms"] / 8 for _ in range(3)]
    first = [render(scene, "--samples", 1)[0].milliseconds for _ in range(3)]
    return samples, probe("edit", scene), first


def paths(scenes: Scenes, out: Path) -> Rows:
    for name, scene in scenes.items():
        # Before and after the peer's long run, as a machine's speed drifts.
        before = time_paths(scene)
        with tempfile.TemporaryDirectory() as folder:
            probe("export", scene, folder)
            blender, theirs = cycles("time", folder)
        samples, edits, first = (early + late for early, late in zip(before, time_paths(scene)))
        their_first = [1000 * (theirs["first_picture_at"] - blender.started_at)]
        for measure, peer, ours, target in (
            ("Path samples against Cycles", theirs["sample_ms"], samples, 2),
            ("Edit to region against Cycles", theirs["edit_ms"], edits, 40),
            ("First picture against Cycles", their_first, first, 10),
        ):
            beside = f"{median(ours):.0f} ms against {median(peer):.0f} ms"
            yield Row(measure, name, over(peer, ours), "×", at_least=target, beside=beside)


def strokes(scenes: Scenes, out: Path) -> Rows:
    for name, scene in scenes.items():
        with serving(scene) as (port, _):
            stroke, orbit = probe("stroke", port, 8), probe("orbit", port, 5)
        latency = stroke["latency_ms"]
        beside = f"{stroke['frames_per_second']:.0f} frames/s"
        yield Row("Stroke sample to frame", name, latency, " ms", at_most=33, beside=beside)
        yield Row("The same, 95th percentile", name, [percentile(latency, 0.95)], " ms", at_most=66)
        yield Row("Stroke samples shown path traced", name, [100 * mean(stroke["is_path_traced"])], "%", at_least=95)
        yield Row("A stroke frame without its tracing", name, stroke["host_ms"], " ms", at_most=4)
        yield Row("Bandwidth while sculpting", name, [stroke["megabits_per_second"]], " Mbit/s", at_most=5)
        yield Row("Orbiting", name, [orbit["frames_per_second"]], " frames/s", at_least=25)


def link(scenes: Scenes, out: Path) -> Rows:
    name, scene = next(iter(scenes.items()))
    with serving(scene) as (port, _), slow_link(port, 100, 5) as far_port:
        stroke = probe("stroke", far_port, 30)
    latency = stroke["latency_ms"]
    frame_ms = 1000 / stroke["frames_per_second"]
    beside = f"{median(latency[:300]):.0f} ms in the first 5 s and {median(latency[-300:]):.0f} ms in the last"
    yield Row("Stroke over 100 ms and 5 Mbit/s", name, latency, " ms", at_most=100 + 2 * frame_ms, beside=beside)

    with serving(scene, "--samples", "2") as (port, process):
        idle = probe("idle", port, process)
        frames = json.loads(run("node", ROOT / "bench/throttled_page.js", f"http://127.0.0.1:{port}/?token=bench").output)
    yield Row("Idle, share of a core", name, [100 * idle["core_share"]], "%", at_most=1, beside=f"{idle['frames']} frames")
    yield Row("Page's animation frame, CPU throttled 6×", name, frames, " ms")

    with tempfile.TemporaryDirectory() as cache:
        flags = ["--samples", 1, "--denoise", "--traversal", "compute"]
        cold, warm = (render(scene, *flags, settings={"XDG_CACHE_HOME": cache})[1]["compile_ms"] for _ in range(2))
    yield Row("Vulkan's shaders, second start against first", name, [cold / warm], "×", beside=f"{warm:.0f} ms against {cold:.0f} ms")


def agreement(scenes: Scenes, out: Path) -> Rows:
    import numpy as np
    from matplotlib.image import imsave

    for name in ("demo", "glass"):
        with tempfile.TemporaryDirectory() as folder:
            probe("tessellate", f"example:{name}", folder)
            cycles("compare", folder)
            pair = [np.load(f"{folder}/{who}.npy") for who in ("burin", "cycles")]
        imsave(out / f"cycles-{name}.jpg", np.clip(np.hstack(pair), 0, 1) ** (1 / 2.2), pil_kwargs={"quality": 88})
        ours, theirs = (picture.reshape(16, 32, 16, 32, 3).mean(axis=(1, 3, 4)) for picture in pair)
        beside = f"95% of the 32² blocks are within {np.percentile(abs(ours / theirs - 1), 95):.1%}"
        yield Row("Mean radiance off Cycles'", name, [100 * abs(ours.mean() / theirs.mean() - 1)], "%", at_most=3, beside=beside)
