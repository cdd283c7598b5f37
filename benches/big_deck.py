#!/usr/bin/env python3
"""Times `karb check` on decks of C3D8 bricks of several sizes, and prints its peak memory.

Each deck is a block that is clamped at one end. Its other end has nodal forces, and its top a pressure.
"""

import argparse
import itertools
import math
import resource
import tempfile
from collections.abc import Iterator
from pathlib import Path

from harness import KARB, build, measure

# The block is this many times as long as it is wide and high.
SLENDERNESS = 4
# Inner nodes are moved by up to this share of a brick, so that no brick is a parallelepiped.
DISTORTION = 0.15
CORNERS = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]


def deck(across: int) -> Iterator[str]:
    """The lines of a deck with some bricks across the block."""
    along = SLENDERNESS * across

    def node(i: int, j: int, k: int) -> int:
        return 1 + i + (along + 1) * (j + (across + 1) * k)

    yield "*NODE, NSET=NALL"
    for k, j, i in itertools.product(range(across + 1), range(across + 1), range(along + 1)):
        number = node(i, j, k)
        reach = DISTORTION if 0 < i < along and 0 < j < across and 0 < k < across else 0
        x, y, z = (place + reach * math.sin(number * (axis + 1)) for axis, place in enumerate((i, j, k)))
        yield f"{number}, {x:.6f}, {y:.6f}, {z:.6f}"

    yield "*ELEMENT, TYPE=C3D8, ELSET=EALL"
    for number, (k, j, i) in enumerate(itertools.product(range(across), range(across), range(along)), 1):
        yield f"{number}, " + ", ".join(str(node(i + a, j + b, k + c)) for a, b, c in CORNERS)

    section = list(itertools.product(range(across + 1), repeat=2))
    bricks = along * across**2
    yield "*NSET, NSET=ROOT"
    yield from (f"{node(0, j, k)}," for j, k in section)
    yield f"*ELSET, ELSET=TOP, GENERATE\n{bricks - along * across + 1}, {bricks}"
    yield "*MATERIAL, NAME=STEEL\n*ELASTIC\n200000, 0.3\n*SOLID SECTION, ELSET=EALL, MATERIAL=STEEL"
    yield "*STEP\n*STATIC\n*BOUNDARY\nROOT, 1, 3\n*DLOAD\nTOP, P2, 1\n*CLOAD"
    for j, k in section:
        share = math.prod(1 if 0 < place < across else 0.5 for place in (j, k))
        yield f"{node(along, j, k)}, 1, {100 * share}"
    yield "*END STEP"


def processor_seconds() -> float:
    """What all finished children have taken. Unlike the clock, it leaves out the time of other jobs."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main() -> None:
    """Print a line for each size."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("bricks", type=int, nargs="*", default=[60_000, 130_000, 250_000, 500_000])
    sizes: list[int] = parser.parse_args().bricks
    build()

    print(f"{'bricks':>9} {'s':>7} {'CPU s':>7} {'MB':>7} {'µs/brick':>9} {'kB/brick':>9}")
    for wanted in sizes:
        across = max(1, round((wanted / SLENDERNESS) ** (1 / 3)))
        bricks = SLENDERNESS * across**3
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            with (folder / "deck.inp").open("w") as file:
                file.writelines(f"{line}\n" for line in deck(across))
            before = processor_seconds()
            cost = measure([KARB, "check", "deck.inp"], folder)
            busy = processor_seconds() - before
        each = f"{1e6 * busy / bricks:9.1f} {1e3 * cost.megabytes / bricks:9.1f}"
        print(f"{bricks:9} {cost.seconds:7.1f} {busy:7.1f} {cost.megabytes:7.0f} {each}", flush=True)


if __name__ == "__main__":
    main()
