"""What the benchmark scripts share: building karb, and timing whole processes."""

import csv
import json
import os
import subprocess
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
RELEASE = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release"
KARB = RELEASE / "karb"
CORES = len(os.sched_getaffinity(0))


@dataclass(frozen=True)
class Cost:
    """What one process took."""

    seconds: float
    megabytes: float


def build(*targets: str) -> None:
    """Build the release binary, or the given cargo targets."""
    subprocess.run(["cargo", "build", "--quiet", "--release", *targets], cwd=ROOT, check=True)


def measure(command: Sequence[str | Path], folder: Path, env: Mapping[str, str] | None = None) -> Cost:
    """Run a command in a folder, with its output in the file `log` there."""
    with (folder / "log").open("w") as log:
        start = time.perf_counter()
        process = subprocess.Popen(command, cwd=folder, env={**os.environ, **(env or {})}, stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
    if status != 0:
        raise SystemExit(f"{command[0]} failed:\n{(folder / 'log').read_text()[-2000:]}")
    return Cost(seconds, usage.ru_maxrss / 1024)


def run_karb(folder: Path, model: str, *options: str) -> Cost:
    """Run a model, whose results go to `out`."""
    (folder / "model.toml").write_text(model)
    return measure([KARB, "run", "model.toml", "-o", "out", "--overwrite", *options], folder)


def in_turn(runs: Sequence[Callable[[], Cost]], rounds: int = 5) -> list[Cost]:
    """The median cost of each run. They take turns, so that a slow spell of the machine falls on all alike."""
    costs = [[run() for run in runs] for _ in range(rounds)]
    return [
        Cost(median(cost.seconds for cost in own), median(cost.megabytes for cost in own))
        for own in zip(*costs, strict=True)
    ]


def summary(folder: Path) -> Any:
    """The last run's summary.json."""
    return json.loads((folder / "out" / "summary.json").read_text())


def steps(folder: Path) -> list[dict[str, str]]:
    """The last run's steps.csv."""
    with (folder / "out" / "steps.csv").open() as file:
        return list(csv.DictReader(file))


def beam(space: str, metal: str = "AlCu4Mg1", *, notch: bool = True, **analysis: float | bool | str) -> str:
    """One load cycle on the 16 x 4 beam with a crack of 5 mm."""
    cut = ", notch = { depth = 2, radius = 0.2 }" if notch else ""
    settings = "".join(f", {key} = {json.dumps(value)}" for key, value in analysis.items())
    return f"""
        specimen = {{ kind = "notched-beam", length = 110, height = 16, thickness = 4{cut} }}
        material.name = "{metal}"
        analysis = {{ space = "{space}"{settings} }}
        load = {{ bending = "15.64 N*m", ratio = 0, given_as = "amplitude" }}
        crack.start = 5
    """
