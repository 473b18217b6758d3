"""Runs Burin, its probes and Blender."""

import http.client
import json
import os
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import urlparse

ROOT = Path(__file__).resolve().parent.parent
BURIN = ROOT / "build/burin"
BENCH = ROOT / "build/burin_bench"
SAMPLES = Path(os.environ.get("BURIN_TEST_DATA", ROOT.parent / "shared")).resolve()


@dataclass
class Run:
    output: str
    started_at: float
    milliseconds: float
    peak_mebibytes: float


def run(*command: object, settings: dict[str, str] | None = None) -> Run:
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start = time.time()
        words = [str(word) for word in command]
        child = subprocess.Popen(words, stdout=output, stderr=errors, env=os.environ | (settings or {}))
        _, status, usage = os.wait4(child.pid, 0)
        elapsed = time.time() - start
        output.seek(0)
        errors.seek(0)
        if status != 0:
            raise SystemExit(f"{' '.join(words)} failed:\n{output.read()[-2000:]}{errors.read()[-2000:]}")
        return Run(output.read(), start, 1000 * elapsed, usage.ru_maxrss / 1024)


def probe(*words: object) -> Any:
    return json.loads(run(BENCH, *words).output)


def render(scene: str, *flags: object, settings: dict[str, str] | None = None) -> tuple[Run, Any]:
    """Returns the run and its --stats."""
    with tempfile.TemporaryDirectory() as folder:
        files = ["-o", f"{folder}/picture.exr", "--stats", f"{folder}/stats.json"]
        result = run(BURIN, "render", scene, "--size", "512x512", *files, *flags, settings=settings)
        return result, json.loads(Path(folder, "stats.json").read_text())


def cycles(mode: str, folder: str) -> tuple[Run, Any]:
    script = ROOT / "bench/cycles.py"
    result = run("blender", "-b", "--python-exit-code", 1, "-P", script, "--", mode, folder)
    return result, json.loads(Path(folder, "cycles.json").read_text())


@contextmanager
def serving(scene: str, *flags: str, data: str = "") -> Iterator[tuple[int, int]]:
    """Gives the server's port and process id. Its token is "bench"."""
    with tempfile.TemporaryDirectory() as scratch:
        command = [str(BURIN), "serve", scene, "--port", "0", "--token", "bench", "--data", data or scratch, *flags]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
            try:
                words = server.stdout.readline().split() if server.stdout else []
                if not words:
                    raise SystemExit(f"burin serve {scene} did not start")
                yield urlparse(words[-1]).port or 80, server.pid
            finally:
                server.terminate()


def fetch(port: int, method: str, path: str, body: Any = None) -> bytes:
    """A request to the API of a server from `serving`."""
    connection = http.client.HTTPConnection("127.0.0.1", port)
    connection.request(method, f"/api/v1/{path}", body if isinstance(body, bytes) else body and json.dumps(body), {"Authorization": "Bearer bench"})
    with connection.getresponse() as response:
        content = response.read()
    connection.close()
    if response.status >= 400:
        raise SystemExit(f"{method} {path} failed: {content.decode()}")
    return content


def call(port: int, method: str, path: str, body: Any = None) -> Any:
    return json.loads(fetch(port, method, path, body))
