"""Measures Burin beside Embree and Cycles, and writes results.md and results.png."""

import argparse
import os
import re
from pathlib import Path

from fill_parts import fills
from mesh_parts import bakes, cages, exports
from parts import Scenes, agreement, cores, link, paths, rays, scale, strokes
from picture_parts import denoiser, motion
from report import plot, table
from studio_parts import crowd, exchange, holdups, jobs, saving, soak
from tools import BURIN, ROOT, SAMPLES, probe, render, run

ALL_PARTS = (rays, paths, cores, scale, strokes, fills, motion, denoiser, cages, exports, bakes,
             link, saving, crowd, holdups, jobs, exchange, soak, agreement)
PARTS = {part.__name__: part for part in ALL_PARTS}


def find_scenes(out: Path) -> Scenes:
    folder = SAMPLES / "scenes"
    samples = {name: str(folder / f"{name}.json") for name in ("spot-tiles", "head", "spot-coarse-moss")}
    if not all(map(os.path.exists, samples.values())):
        print(f"There are no sample scenes in {folder}, so the demo stands in for them.")
        samples = {"demo": "example:demo"}
    return samples | {"glass": "example:glass", "tube": probe("tube", out)}


def describe_machine() -> str:
    stats = render("example:demo", "--pass", "depth")[1]
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    processor = next((line.partition(": ")[2] for line in lines if line.startswith("model name")), "unknown")
    versions = [run(program, "--version").output.splitlines()[0] for program in (BURIN, "blender")]
    vectors = re.findall(r"threads?, (\w+)", run(BURIN, "devices").output)[-1]
    device = f"{stats['device']}, {stats['traversal']} traversal"
    return f"{os.cpu_count()} cores of {processor} with {vectors}; {device}; {', '.join(versions)}."


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"some of {', '.join(PARTS)}; all by default")
    parser.add_argument("--scene", action="append", help="a scene file or example:NAME, in place of the usual ones")
    parser.add_argument("--out", type=Path, default=ROOT / "build/results", help="the folder to write to")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"there is no part {', '.join(unknown)}; use {', '.join(PARTS)}")
    options.out.mkdir(parents=True, exist_ok=True)
    scenes = {Path(scene).stem: scene for scene in options.scene} if options.scene else find_scenes(options.out)

    machine = describe_machine()
    print(machine)
    rows = []
    for name, part in PARTS.items():
        if name in (options.parts or PARTS):
            for row in part(scenes, options.out):
                print(row.line(), flush=True)
                rows.append(row)
    (options.out / "results.md").write_text(f"{machine}\n\n{table(rows)}\n")
    plot(rows, options.out / "results.png")
    print(f"Wrote results.md and results.png to {options.out}")


if __name__ == "__main__":
    main()
