#!/usr/bin/env python3
"""Grows random flaws in random parts, and counts those that reach their end unattended.

Each case is made from its own seed, so `--first 17 --count 1 --keep DIR` repeats case 17 and keeps its files.
"""

import argparse
import csv
import itertools
import json
import math
import random
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

from harness import KARB

STEPS = 15
# A case that takes longer than this many seconds counts as hung.
PATIENCE = 900
# At least this share of the cases must reach their end.
WANTED = 0.98

COMMON = """
[material]
young = 200000
poisson = 0.3

[growth]
law = "paris"
c = 1e-11
m = {exponent}
rate_unit = "m/cycle"
k_unit = "MPa*m^0.5"

[crack]
turn = "{turn}"
steps = {steps}
flaw = [{flaws}]

[load]
ratio = 0.1
given_as = "maximum"
"""

Vector = Sequence[float]


def text(vector: Vector) -> str:
    return "[" + ", ".join(f"{part:.6f}" for part in vector) + "]"


def moment(vector: Vector) -> str:
    return "moment = [" + ", ".join(f'"{part:.3f} N*mm"' for part in vector) + "]"


@dataclass
class Pose:
    """A turn about an axis through the origin, and then a shift."""

    axis: Vector = (0.0, 0.0, 1.0)
    angle: float = 0.0
    shift: Vector = (0.0, 0.0, 0.0)

    @staticmethod
    def random(dice: random.Random) -> "Pose":
        axis = [dice.gauss(0, 1) for _ in range(3)]
        shift = [dice.uniform(-300, 300) for _ in range(3)]
        return Pose([part / math.hypot(*axis) for part in axis], dice.uniform(0, math.pi), shift)

    def turned(self, v: Vector) -> list[float]:
        k, cos, sin = self.axis, math.cos(self.angle), math.sin(self.angle)
        along = sum(a * b for a, b in zip(k, v, strict=True)) * (1 - cos)
        cross = [k[(i + 1) % 3] * v[(i + 2) % 3] - k[(i + 2) % 3] * v[(i + 1) % 3] for i in range(3)]
        return [v[i] * cos + cross[i] * sin + k[i] * along for i in range(3)]

    def placed(self, point: Vector) -> list[float]:
        return [a + b for a, b in zip(self.turned(point), self.shift, strict=True)]

    def script(self) -> str:
        axis, shift = (text(vector)[1:-1] for vector in (self.axis, self.shift))
        return (
            f"Rotate{{{{{axis}}}, {{0, 0, 0}}, {self.angle}}}{{ Volume{{:}}; }}\n"
            f"Translate{{{shift}}}{{ Volume{{:}}; }}\n"
        )


def flaw(dice: random.Random, centre: Vector, radius: float, tilt: float, pose: Pose | None = None) -> str:
    """An ellipse or a polygon that lies across y, to within a tilt in degrees."""
    pose, heading = pose or Pose(), dice.uniform(0, math.tau)
    lean = Pose((math.cos(heading), 0, math.sin(heading)), math.radians(dice.uniform(-tilt, tilt)))
    aspect = dice.uniform(0.6, 1.6)
    if dice.random() < 0.2:
        sides = dice.randint(4, 7)
        angles = [heading + math.tau * side / sides for side in range(sides)]
        corners = [lean.turned([radius * aspect * math.cos(a), 0, radius * math.sin(a)]) for a in angles]
        points = [pose.placed([a + b for a, b in zip(centre, corner, strict=True)]) for corner in corners]
        return f"{{ points = [{', '.join(map(text, points))}] }}"
    normal, axis = (text(pose.turned(lean.turned(way))) for way in ([0, 1, 0], [1, 0, 0]))
    size = text([radius * aspect, radius])
    return f"{{ centre = {text(pose.placed(centre))}, normal = {normal}, semi_axes = {size}, axis = {axis} }}"


@dataclass
class Case:
    specimen: str
    loads: str
    flaws: list[str]
    files: dict[str, str] = field(default_factory=dict)


def pulled_outline(width: float, thickness: float, holes: str, flaws: list[str]) -> Case:
    half = width / 2
    corners = [[-half, -width], [half, -width], [half, width], [-half, width]]
    specimen = f'kind = "outline"\npoints = {corners}\nthickness = {thickness}\nholes = [{holes}]\n'
    loads = '[[load.apply]]\non = "top"\ntraction = [0, 100, 0]\n[[support]]\non = "bottom"\nfix = ["x", "y", "z"]\n'
    return Case(specimen + '[analysis]\nspace = "3d"', loads, flaws)


def clamped_file(name: str, content: str, ends: Sequence[Vector], loads: Sequence[str], flaws: list[str]) -> Case:
    faces = f'{{ name = "root", at = {text(ends[0])} }}, {{ name = "tip", at = {text(ends[1])} }}'
    applied = "".join(f'[[load.apply]]\non = "tip"\n{load}\n' for load in loads)
    held = '[[support]]\non = "root"\nfix = ["x", "y", "z"]\n'
    return Case(f'kind = "file"\nfile = "{name}"\nfaces = [{faces}]', applied + held, flaws, {name: content})


def at_hole(dice: random.Random) -> Case:
    """A corner or bore flaw at a hole, with a second hole in or near its way."""
    radius, thickness = dice.uniform(2, 6), dice.uniform(3, 8)
    second = [radius + dice.uniform(4, 7), dice.uniform(-2, 2)]
    holes = f"{{ centre = [0, 0], diameter = {2 * radius} }}, {{ centre = {text(second)}, diameter = 2.5 }}"
    centre = [radius, 0, dice.choice([thickness / 2, dice.uniform(-0.2, 0.2) * thickness])]
    return pulled_outline(90, thickness, holes, [flaw(dice, centre, dice.uniform(0.6, 1.3), 25)])


def side_by_side(dice: random.Random) -> Case:
    """Two surface flaws in one plane."""
    thickness, gap = dice.uniform(4, 10), dice.uniform(2.2, 3.5)
    centres = [[side * gap, 0, thickness / 2] for side in (-1, 1)]
    return pulled_outline(70, thickness, "", [flaw(dice, at, dice.uniform(0.8, 1.2), 0) for at in centres])


def shaft(dice: random.Random) -> Case:
    """A flaw in the fillet of a shoulder, under bending and torsion."""
    small, fillet, pose = dice.uniform(8, 12), dice.uniform(1.5, 4), Pose.random(dice)
    large = small + fillet + dice.uniform(1, 3)
    profile = [(0, -15), (large, -15), (large, -fillet), (small + fillet, -fillet), (small, 0), (small, 35), (0, 35)]
    script = 'SetFactory("OpenCASCADE");\n'
    for number, (x, y) in enumerate([*profile, (small + fillet, 0)], 1):
        script += f"Point({number}) = {{{x}, {y}, 0}};\n"
    for number in range(1, 8):
        script += "Circle(4) = {4, 8, 5};\n" if number == 4 else f"Line({number}) = {{{number}, {number % 7 + 1}}};\n"
    script += "Curve Loop(1) = {1:7};\nPlane Surface(1) = {1};\n"
    script += "Extrude{{0, 1, 0}, {0, 0, 0}, 2*Pi}{ Surface{1}; }\nRecursive Delete{ Surface{1}; Point{8}; }\n"
    script += pose.script() + "Mesh.MeshSizeFromCurvature = 8;\nMesh.MeshSizeMax = 6;\n"

    load = moment(pose.turned([0, dice.uniform(0, 6e4), 1e5]))
    ends = [pose.placed([0, y, 0]) for y in (-15, 35)]
    centre = [small, dice.uniform(-0.2, 0.3) * fillet, 0]
    flaws = [flaw(dice, centre, dice.uniform(0.5, 1), 15, pose)]
    return clamped_file("part.geo", script, ends, [load], flaws)


def drilled_block(dice: random.Random) -> Case:
    """A surface or corner flaw that runs into a hole, which crosses its plane at any angle."""
    pose, lean = Pose.random(dice), dice.uniform(0, 1.2)
    way = [0, math.cos(lean), math.sin(lean)]
    start = [dice.uniform(5.5, 7), -60 * way[1], -60 * way[2] + dice.uniform(1, 3)]
    script = 'SetFactory("OpenCASCADE");\nBox(1) = {-12, -20, -8, 22, 40, 14};\n'
    hole = text([*start, *(120 * part for part in way), dice.uniform(0.9, 1.5)])[1:-1]
    script += f"Cylinder(2) = {{{hole}}};\nBooleanDifference{{ Volume{{1}}; Delete; }}{{ Volume{{2}}; Delete; }}\n"
    script += pose.script() + "Mesh.MeshSizeFromCurvature = 8;\nMesh.MeshSizeExtendFromBoundary = 0;\n"
    ends = [pose.placed([-5, y, 0]) for y in (-20, 20)]
    flaws = [flaw(dice, [10, 0, dice.choice([6, 2])], dice.uniform(0.7, 1.1), 20, pose)]
    return clamped_file("part.geo", script, ends, [f"traction = {text(pose.turned([0, 100, 0]))}"], flaws)


def bare_mesh(dice: random.Random) -> Case:
    """A flaw in a waisted bar that is given only as uneven four-node tetrahedra."""
    pose, counts, waist = Pose.random(dice), (4, 10, 3), dice.uniform(0, 0.3)
    nodes = list(itertools.product(*(range(count + 1) for count in counts)))
    lines = ["*NODE"]
    for number, node in enumerate(nodes, 1):
        shaken = [i + (dice.uniform(-0.2, 0.2) if 0 < i < n else 0) for i, n in zip(node, counts, strict=True)]
        x, y, z = (2 * i / n - 1 for i, n in zip(shaken, counts, strict=True))
        point = [12 * x * (1 - waist * math.cos(y * math.pi / 2) ** 2), 25 * y, 6 * z]
        lines.append(f"{number}, {text(pose.placed(point))[1:-1]}")
    lines.append("*ELEMENT, TYPE=C3D4, ELSET=ALL")
    cubes = itertools.product(*(range(count) for count in counts))
    for number, (cube, order) in enumerate(itertools.product(cubes, itertools.permutations(range(3))), 1):
        corners = [tuple(i + (axis in order[:step]) for axis, i in enumerate(cube)) for step in range(4)]
        if (order[1] - order[0]) % 3 != 1:
            corners[0], corners[1] = corners[1], corners[0]
        lines.append(", ".join(str(n) for n in [number, *(nodes.index(corner) + 1 for corner in corners)]))

    side = 12 * (1 - waist)
    centre = dice.choice([[side, 0, 6], [side, 0, 0], [dice.uniform(-3, 3), 0, 6], [0, 0, dice.uniform(2.5, 4)]])
    ends = [pose.placed([0, y, 0]) for y in (-25, 25)]
    loads = [f"force = {text(pose.turned([0, 3e4, 0]))}", moment(pose.turned([0, dice.uniform(0, 3e4), 0]))]
    flaws = [flaw(dice, centre, dice.uniform(0.6, 1.1), 35, pose)]
    return clamped_file("part.inp", "\n".join(lines) + "\n", ends, loads, flaws)


FAMILIES: list[Callable[[random.Random], Case]] = [at_hole, shaft, bare_mesh, drilled_block, side_by_side]


@dataclass
class Outcome:
    verdict: str
    events: list[str]
    words: str


def grow(number: int, karb: Path, root: Path) -> Outcome:
    dice, family = random.Random(number), FAMILIES[number % len(FAMILIES)]
    case, folder = family(dice), root / f"case-{number}"
    folder.mkdir(parents=True, exist_ok=True)
    turn, exponent = dice.choice(["max-hoop-stress", "max-hoop-stress", "richard"]), dice.uniform(2, 4)
    common = COMMON.format(exponent=exponent, turn=turn, steps=STEPS, flaws=", ".join(case.flaws))
    for name, content in {**case.files, "model.toml": f"[specimen]\n{case.specimen}\n{common}{case.loads}"}.items():
        (folder / name).write_text(content)

    started = time.monotonic()
    command = [str(karb), "run", "model.toml", "-o", "results", "--overwrite", "--threads", "1"]
    try:
        run = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=PATIENCE, check=False)
    except subprocess.TimeoutExpired:
        return Outcome("hung", [], family.__name__)
    if run.returncode != 0:
        verdict = "panicked" if "panicked" in run.stderr or run.returncode < 0 else "failed"
        return Outcome(verdict, [], f"{family.__name__}: {run.stderr.strip()[-400:]}")

    summary = json.loads((folder / "results/summary.json").read_text())
    with (folder / "results/steps.csv").open() as table:
        rows = list(csv.DictReader(table))
    steps, events = int(rows[-1]["step"]), [event["kind"] for event in summary["events"]]
    words = (
        f"{family.__name__}: {steps} steps to {summary['final_crack_mm']:.1f} mm, "
        f"{time.monotonic() - started:.0f} s {' '.join(events)}"
    )
    return Outcome("ended" if steps >= STEPS and summary["life_cycles"] else "fell short", events, words)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the number of the first case")
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--jobs", type=int, default=2, help="cases at a time, each on one thread")
    parser.add_argument("--karb", type=Path, default=KARB)
    parser.add_argument("--keep", type=Path, help="a folder for the models and their results")
    arguments = parser.parse_args()

    verdicts: Counter[str] = Counter()
    events: Counter[str] = Counter()
    numbers = range(arguments.first, arguments.first + arguments.count)
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(arguments.jobs) as pool:
        root, karb = arguments.keep or Path(scratch), arguments.karb.resolve()
        for number, outcome in zip(numbers, pool.map(lambda n: grow(n, karb, root), numbers), strict=True):
            print(f"{number:4} {outcome.verdict:10} {outcome.words}", flush=True)
            verdicts[outcome.verdict] += 1
            events.update(outcome.events)

    print(f"{dict(verdicts)}; events: {dict(events)}")
    is_safe = not verdicts["hung"] and not verdicts["panicked"]
    return 0 if is_safe and verdicts["ended"] >= WANTED * arguments.count else 1


if __name__ == "__main__":
    sys.exit(main())
