#!/usr/bin/env python3
"""Grows several random cracks through random plates with holes, and checks that each run ends with a true reason."""

import argparse
import csv
import json
import math
import os
import subprocess
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from random import Random

# A tip is at a surface within this share of the plate's diagonal.
AT_SURFACE = 0.01
TIME_LIMIT = 600
# The shortest crack, alone in an endless plate, would last a fifth of this.
LONGEST_LIFE = 5e6


@dataclass
class Plate:
    width: float
    height: float
    holes: list[tuple[complex, float]]
    paths: list[tuple[complex, complex]]
    toughness: float | None
    strength: float | None
    continues: bool

    def clearance(self, at: complex) -> float:
        to_holes = [abs(at - centre) - radius for centre, radius in self.holes]
        return min(self.width / 2 - abs(at.real), self.height / 2 - abs(at.imag), *to_holes)

    def model(self) -> str:
        x, y = self.width / 2, self.height / 2
        holes = [f"{{ centre = [{at.real}, {at.imag}], diameter = {2 * radius} }}" for at, radius in self.holes]
        lines = [
            f"specimen = {{ kind = 'outline', thickness = 2, points = {[[-x, -y], [x, -y], [x, y], [-x, y]]}, "
            f"holes = [{', '.join(holes)}] }}",
            "analysis.refinement = 0.5",
            "material.young = 72000\nmaterial.poisson = 0.33\nload.ratio = 0\nload.given_as = 'maximum'",
            "load.apply = [{ on = 'top', traction = [0, 60] }, { on = 'bottom', traction = [0, -60] }]",
            "growth = { law = 'paris', c = 1e-10, m = 3, rate_unit = 'm/cycle', k_unit = 'MPa*m^0.5' }",
            f"crack.paths = {[[[end.real, end.imag] for end in path] for path in self.paths]}",
        ]
        lines += [f"material.k_c = '{self.toughness} MPa*m^0.5'"] * bool(self.toughness)
        lines += [f"material.yield_strength = {self.strength}"] * bool(self.strength)
        return "\n".join(lines + ["crack.continuing_flaw = 0.2"] * self.continues)


def make_plate(random: Random) -> Plate:
    """Its holes and its cracks lie in a band across it, so that they meet."""
    width = random.uniform(60, 140)
    toughness, strength = random.choice([None, 35, 60, 60, 100]), random.choice([None] * 5 + [330])
    plate = Plate(width, 2 * width, [], [], toughness, strength, random.random() < 0.6)
    band = random.choice([0, 0.01, 0.03, 0.08]) * width

    def place() -> complex:
        return complex(random.uniform(-0.4, 0.4) * width, random.uniform(-band, band))

    for _ in range(random.randint(1, 4)):
        centre, radius = place(), random.uniform(1.5, 4)
        if not plate.holes or plate.clearance(centre) > radius + 3:
            plate.holes.append((centre, radius))

    count = random.randint(2, 5)
    while len(plate.paths) < count:
        angle, length = (
            random.choice([0, math.pi]) + random.choice([0, random.uniform(-0.5, 0.5)]),
            random.uniform(0.5, 4),
        )
        way, (centre, radius) = complex(math.cos(angle), math.sin(angle)), random.choice(plate.holes)
        on_edge = complex(-math.copysign(width / 2, way.real), place().imag)
        start = random.choice([place(), place(), centre + radius * way, centre + radius * way, on_edge])
        points = [start + way * length * share / 8 for share in range(9)]
        others = [a + (b - a) * share / 8 for a, b in plate.paths for share in range(9)]
        is_clear = all(plate.clearance(at) > 0.5 * abs(at - start) - 1e-6 for at in points)
        if is_clear and all(abs(at - other) > 1.5 for at in points for other in others):
            plate.paths.append((start - way * 0.1 * (plate.clearance(start) < 1e-6), points[-1]))
    return plate


def doubt(plate: Plate, summary: dict, rows: list[dict[str, str]]) -> str:
    """What is untrue about the end of a run, judged by its last step."""
    last = [row for row in rows if row["step"] == rows[-1]["step"]]
    tips = [complex(float(row["tip_x_mm"]), float(row["tip_y_mm"])) for row in last]
    highest = max(float(row["delta_k_mpa_sqrt_m"]) for row in last)
    cycles = [float(row["cycles"]) for row in rows]
    if cycles != sorted(cycles) or not summary["life_cycles"]:
        return "the cycles do not rise"
    if plate.continues and cycles[-1] > LONGEST_LIFE:
        return "a crack has lost its tip"
    if summary["stop_reason"] == "toughness":
        return "" if plate.toughness and highest > 0.99 * plate.toughness else f"K is only {highest:.3g}"
    if summary["stop_reason"] == "collapse":
        return "" if plate.strength else "there is no strength"
    if summary["stop_reason"] == "boundary":
        # The last ligament may also end at a crack; then little is left of the section, and K is very high.
        is_at_surface = min(map(plate.clearance, tips)) < AT_SURFACE * math.hypot(plate.width, plate.height)
        has_run = not plate.continues and any("beyond the hole" in warning for warning in summary["warnings"])
        is_severed = highest > 3 * 60 * math.sqrt(math.pi * plate.width / 2000)
        return "" if is_at_surface or has_run or is_severed else "no tip is at a surface"
    return "nothing can arrest or end here"


def run(karb: Path, root: Path, seed: int) -> tuple[str, list[str]]:
    folder, plate = root / str(seed), make_plate(Random(seed))
    folder.mkdir(parents=True)
    (folder / "model.toml").write_text(plate.model())
    command = [str(karb), "run", "model.toml", "-o", "out", "--threads", "1"]
    ran = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=TIME_LIMIT)
    if ran.returncode != 0:
        print(
            f"{seed}: status {ran.returncode}: {' '.join(ran.stderr[ran.stderr.find('error') :].split())}", flush=True
        )
        return "failed", []
    summary = json.loads((folder / "out/summary.json").read_text())
    with (folder / "out/steps.csv").open() as table:
        untrue = doubt(plate, summary, list(csv.DictReader(table)))
    if untrue:
        print(f"{seed}: {summary['stop_reason']}, but {untrue}", flush=True)
    return "failed" if untrue else summary["stop_reason"], [event["kind"] for event in summary["events"]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--karb", type=Path, default=Path(__file__).parents[1] / "target/release/karb")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--keep", type=Path, help="a new folder in which to leave the models and results")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(os.cpu_count()) as pool:
        one = partial(run, options.karb.resolve(), options.keep or Path(scratch))
        outcomes = list(pool.map(one, range(options.first, options.first + options.count)))
    ends = Counter(end for end, _ in outcomes)
    print(f"{dict(ends)}; events: {dict(Counter(kind for _, kinds in outcomes for kind in kinds))}")
    if ends["failed"]:
        raise SystemExit("to look at a run: --first SEED --count 1 --keep FOLDER")


if __name__ == "__main__":
    main()
