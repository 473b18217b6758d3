"""The parts of the benchmark that measure how good the picture is. docs/performance.md gives the method."""

import json
import math
import tempfile
from pathlib import Path
from typing import Any

from parts import Rows, Scenes
from report import Row
from slow_link import slow_link
from tools import BURIN, probe, run, serving

VIEW = (1280, 720)
# A final frame has few samples, so that the part is quick. The truth has enough more to judge it by.
FINAL_SAMPLES = 16
TRUE_SAMPLES = 64


def picture(file: str | Path, mode: str = "L", shrink: int = 1, size: tuple[int, int] = VIEW) -> Any:
    """In levels of 255, stretched as the page would. With `shrink`, from a copy that is so many times smaller."""
    import numpy as np
    from PIL import Image

    return np.asarray(Image.open(file).convert(mode).reduce(shrink).resize(size, Image.BILINEAR), dtype=float)


def error(first: Any, second: Any) -> float:
    return math.sqrt(((first - second) ** 2).mean())


def render_truth(scene: str, camera: dict[str, Any], folder: Path, name: str) -> Path:
    (folder / "cameras.json").write_text(json.dumps([{key: camera[key] for key in ("position", "target")}]))
    flags = ["--size", "{}x{}".format(*VIEW), "--samples", TRUE_SAMPLES, "--seed", 1, "--denoise"]
    run(BURIN, "render", scene, "--cameras", folder / "cameras.json", "-o", folder / f"{name}.png", *flags)
    return folder / f"{name}_0001.png"


def settling_ms(frames: list[dict[str, Any]], truth: Any) -> float:
    """Until a frame is within 2 dB of the last."""
    errors = [error(picture(frame["file"]), truth) for frame in frames]
    return next(float(frame["ms"]) for frame, each in zip(frames, errors) if each <= errors[-1] * 10 ** (2 / 20))


def motion(scenes: Scenes, out: Path) -> Rows:
    for name, scene in scenes.items():
        with tempfile.TemporaryDirectory() as folder:
            with serving(scene, "--samples", str(FINAL_SAMPLES)) as (port, _):
                orbit = probe("record", port, folder)
                with slow_link(port, 20, 16) as far_port:
                    far = probe("orbit", far_port, 4)
            middle, end = (render_truth(scene, orbit[f"{key}_camera"], Path(folder), key) for key in ("middle", "end"))
            ours, quarter = (error(one, picture(middle)) for one in (picture(orbit["middle"]), picture(middle, shrink=4)))
            kept, anew = (settling_ms(orbit[key], picture(end)) for key in ("after_orbit", "from_nothing"))
            (out / f"orbit-{name}.jpg").write_bytes(Path(orbit["middle"]).read_bytes())
        beside = f"{ours:.1f} levels against {quarter:.1f}, at {orbit['frames_per_second']:.0f} frames/s"
        yield Row("Error in mid-orbit, against a quarter-size copy", name, [ours / quarter], "×", at_most=0.6, beside=beside)
        beside = f"{kept:.0f} ms against {anew:.0f} ms"
        yield Row("Settling after an orbit, against a new view", name, [kept / max(anew, 1)], "×", at_most=1 / 3, beside=beside)
        beside = f"{far['megabits_per_second']:.1f} Mbit/s"
        yield Row("Orbiting over 16 Mbit/s", name, [far["frames_per_second"]], " frames/s", at_least=25, beside=beside)


def denoiser(scenes: Scenes, out: Path) -> Rows:
    for name in ("demo", "glass"):
        with tempfile.TemporaryDirectory() as folder:

            def rendered(*flags: object) -> Any:
                run(BURIN, "render", f"example:{name}", "--size", "256x256", "-o", f"{folder}/a.png", *flags)
                return picture(f"{folder}/a.png", "RGB", size=(256, 256))

            truth = rendered("--samples", 1024, "--seed", 1)
            for samples in (2, 16):
                pair = rendered("--samples", samples, "--denoise"), rendered("--samples", samples)
                ours, plain = (20 * math.log10(255 / error(one, truth)) for one in pair)
                yield Row(f"Denoised against converged, {samples} samples", name, [ours], " dB", beside=f"{plain:.1f} dB without the denoiser")
