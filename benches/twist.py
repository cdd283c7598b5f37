#!/usr/bin/env python3
"""Grows the cracks of the papers' beams in bending with torsion, and prints their angles beside the measured ones."""

import argparse
import csv
import math
import subprocess
import tempfile
from pathlib import Path

from harness import KARB, ROOT

# Each model, and the angle in degrees between its fracture surface and the cross-section, as measured.
BEAMS = [
    ("rozumek-macha-2011/torsion-30", "25"),
    ("rozumek-macha-2011/torsion-45", "33 to 37"),
    ("rozumek-macha-2011/torsion-60", "40 to 43"),
    ("rozumek-marciniak-2010/phase-0", "37"),
    ("rozumek-marciniak-2010/phase-45", "19"),
    ("rozumek-marciniak-2010/phase-90", "12"),
]
# The crack lengths at which the angle is read, in mm.
LENGTHS = [3, 4, 5]


def rows(path: Path) -> list[dict[str, str]]:
    with path.open() as table:
        return list(csv.DictReader(table))


def twist(front: list[dict[str, str]]) -> float:
    """The angle between the cross-section and the line that joins the ends of a front, seen from the notch."""
    along, across = (float(front[-1][axis]) - float(front[0][axis]) for axis in ("x_mm", "z_mm"))
    return abs(math.degrees(math.atan(along / across)))


def angles(folder: Path) -> list[float]:
    """The twist at each of the lengths, as far as the crack has come."""
    points = rows(folder / "front.csv")
    steps = [
        (float(step["a_mm"]), twist([point for point in points if point["step"] == step["step"]]))
        for step in rows(folder / "steps.csv")
    ]
    return [
        first + (last - first) * (length - start) / (end - start)
        for length in LENGTHS
        for (start, first), (end, last) in zip(steps, steps[1:], strict=False)
        if start < length <= end
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--karb", type=Path, default=KARB)
    parser.add_argument("--keep", type=Path, help="a folder for the results")
    parser.add_argument("settings", nargs="*", help="further settings, such as crack.turn=richard")
    arguments = parser.parse_args()

    settings = ["analysis.plasticity=false", "crack.turn=max-hoop-stress", f"crack.end={LENGTHS[-1]}"]
    options = [word for setting in settings + arguments.settings for word in ("--set", setting)]
    print(f"degrees at a = {LENGTHS} mm")
    with tempfile.TemporaryDirectory() as scratch:
        for name, measured in BEAMS:
            folder = (arguments.keep or Path(scratch)) / Path(name).name
            command = [arguments.karb, "run", ROOT / f"models/{name}.toml", "-o", folder, "--overwrite", *options]
            run = subprocess.run(command, capture_output=True, text=True, check=False)
            found = ", ".join(f"{angle:.1f}" for angle in angles(folder))
            failure = run.stderr.strip() if run.returncode else ""
            print(f"{name:34}{found:20}measured {measured:10}{failure}", flush=True)


if __name__ == "__main__":
    main()
