#!/usr/bin/env python3
"""Grows a corner flaw at the hole of a plate of bricks, and prints how its K differs from that of the part from CAD.

The plate is square, clamped at its bottom and pulled at its top: the deck through a distributing coupling, and the part
from CAD by the same force as a traction.
"""

import argparse
import csv
import itertools
import math
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from harness import build, run_karb, steps, summary

HALF_WIDTH, RADIUS, THICKNESS = 20.0, 5.0, 5.0
STRESS = 100.0
# The element type, and the bricks along a radius, round the hole and through the plate.
MESHES = [("C3D20R", (6, 24, 2)), ("C3D20R", (8, 32, 3)), ("C3D8", (8, 32, 3)), ("C3D8", (12, 64, 4))]
# Where K is compared along the front, in degrees from the plate's face towards the bore.
ANGLES = [10, 25, 45, 65, 80]

GROWTH = f"""
growth = {{ law = "paris", c = 1e-11, m = 3, rate_unit = "m/cycle", k_unit = "MPa*m^0.5" }}
crack.flaw = [{{ centre = [{RADIUS}, 0, {THICKNESS}], normal = [0, 1, 0], radius = 1.5 }}]
crack.increment = 0.3
crack.steps = 3
load.ratio = 0
load.given_as = "maximum"
"""
SCRIPT = f"""SetFactory("OpenCASCADE");
Box(1) = {{{-HALF_WIDTH}, {-HALF_WIDTH}, 0, {2 * HALF_WIDTH}, {2 * HALF_WIDTH}, {THICKNESS}}};
Cylinder(2) = {{0, 0, 0, 0, 0, {THICKNESS}, {RADIUS}}};
BooleanDifference(3) = {{ Volume{{1}}; Delete; }}{{ Volume{{2}}; Delete; }};
Mesh.MeshSizeMax = {THICKNESS / 2};
"""
FROM_CAD = f"""
specimen = {{ kind = "file", file = "plate.geo" }}
material = {{ young = 200000, poisson = 0.3 }}
support = [{{ on = "bottom", fix = ["x", "y", "z"] }}]
load.apply = [{{ on = "top", pressure = {-STRESS} }}]
"""
COUPLING = f"""*NODE, NSET=PILOT
999999, 0, {2 * HALF_WIDTH}, {THICKNESS / 2}
*COUPLING, CONSTRAINT NAME=GRIP, REF NODE=999999, SURFACE=TOP
*DISTRIBUTING
1, 6"""
PULL = f"*BOUNDARY\nBOTTOM, 1, 3\n*CLOAD\nPILOT, 2, {STRESS * 2 * HALF_WIDTH * THICKNESS}"

# A node's place counts half bricks: outwards, anticlockwise from the top right corner, and upwards.
Place = tuple[int, int, int]
CORNERS = [(0, 0, 0), (2, 0, 0), (2, 2, 0), (0, 2, 0), (0, 0, 2), (2, 0, 2), (2, 2, 2), (0, 2, 2)]
MIDDLES = [(a, b, c) for c in (0, 2) for a, b in [(1, 0), (2, 1), (1, 2), (0, 1)]] + [
    (a, b, 1) for a, b, _ in CORNERS[:4]
]
# A line of a deck holds at most this many numbers.
LONGEST_LINE = 16


@dataclass(frozen=True)
class Plate:
    """A ring of bricks between the hole and the square. The count round the hole must be a multiple of four."""

    element: str
    counts: tuple[int, int, int]

    def position(self, place: Place) -> tuple[float, float, float]:
        """Where a node lies. The bricks grow in proportion to their distance from the centre."""
        outwards, around, upwards = (own / (2 * count) for own, count in zip(place, self.counts, strict=True))
        side, along = divmod(4 * around, 1)
        on_bore = RADIUS * np.exp(1j * math.pi * (2 * around + 0.25))
        on_edge = HALF_WIDTH * complex(1 - 2 * along, 1) * 1j ** int(side)
        growth = HALF_WIDTH / RADIUS
        at = on_bore + (on_edge - on_bore) * (growth**outwards - 1) / (growth - 1)
        return at.real, at.imag, THICKNESS * upwards

    def deck(self, step: str = PULL, model: str = COUPLING) -> str:
        """The deck, with the cards of its step, and any others that go before that."""
        radial, around, layers = self.counts
        offsets = CORNERS + (MIDDLES if self.element.startswith("C3D20") else [])
        bricks = dict(enumerate(itertools.product(range(radial), range(around), range(layers)), 1))

        nodes: dict[Place, int] = {}
        elements = []
        for number, (i, j, k) in bricks.items():
            places = [(2 * i + a, (2 * j + b) % (2 * around), 2 * k + c) for a, b, c in offsets]
            fields = [str(number), *(str(nodes.setdefault(place, len(nodes) + 1)) for place in places)]
            rows = (fields[first : first + LONGEST_LINE] for first in range(0, len(fields), LONGEST_LINE))
            elements.append(",\n".join(", ".join(row) for row in rows))

        lines = ["*NODE, NSET=NALL"]
        lines += ["{}, {:.10f}, {:.10f}, {:.10f}".format(own, *self.position(place)) for place, own in nodes.items()]
        lines += [f"*ELEMENT, TYPE={self.element}, ELSET=EALL", *elements]

        quarter = around // 4
        for name, face, ring, first, last in [
            ("BORE", "S6", 0, 0, around),
            ("TOP", "S4", radial, 0, quarter),
            ("BOTTOM", "S4", radial, 2 * quarter, 3 * quarter),
        ]:
            lines.append(f"*NSET, NSET={name}")
            lines += [f"{own}," for (i, j, _), own in nodes.items() if i == 2 * ring and 2 * first <= j <= 2 * last]
            lines.append(f"*SURFACE, NAME={name}")
            lines += [f"{own}, {face}" for own, (i, j, _) in bricks.items() if ring - i in (0, 1) and first <= j < last]

        lines.append("*MATERIAL, NAME=STEEL\n*ELASTIC\n200000, 0.3\n*SOLID SECTION, ELSET=EALL, MATERIAL=STEEL")
        return "\n".join([*lines, model, "*STEP\n*STATIC", step, "*END STEP\n"])


def grow(file: str, content: str, model: str) -> tuple[np.ndarray, float]:
    """K at each step and angle, and the cycles, of the flaw in a part."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / file).write_text(content)
        run_karb(folder, model + GROWTH)
        with (folder / "out" / "front.csv").open() as table:
            points = list(csv.DictReader(table))

        fronts = []
        for step in steps(folder):
            front = sorted((angle(own), float(own["k1_mpa_sqrt_m"])) for own in points if own["step"] == step["step"])
            fronts.append(np.interp(ANGLES, [own[0] for own in front], [own[1] for own in front]))
        return np.array(fronts), summary(folder)["life_cycles"]


def angle(point: dict[str, str]) -> float:
    """Where a point of the front lies, in degrees from the plate's face."""
    return math.degrees(math.atan2(THICKNESS - float(point["z_mm"]), float(point["x_mm"]) - RADIUS))


def main() -> None:
    """Print, for each mesh, the largest difference along the front at each step."""
    argparse.ArgumentParser(description=__doc__).parse_args()
    build()

    exact, life = grow("plate.geo", SCRIPT, FROM_CAD)
    print("From CAD, K at 45° is", ", ".join(f"{k:.2f}" for k in exact[:, ANGLES.index(45)]), "MPa√m")
    for element, counts in MESHES:
        deck = Plate(element, counts).deck()
        found, own_life = grow("plate.inp", deck, 'specimen = { kind = "file", file = "plate.inp" }')
        largest = " ".join(f"{max(front, key=abs):+.2%}" for front in found / exact - 1)
        print(f"{element:7}{counts!s:13} K {largest}   cycles {own_life / life - 1:+.2%}", flush=True)


if __name__ == "__main__":
    main()
