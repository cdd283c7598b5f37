"""karb against itself, whole process against whole process.

Usage: speed.py [headline] [plastic] [threads] [size]; all four by default.
"""

import sys
import tempfile
from pathlib import Path

from harness import CORES, ROOT, Cost, beam, build, run_karb, steps, summary

HEADLINE = (ROOT / "models" / "beam.toml").read_text()


def headline(folder: Path) -> None:
    """The headline model."""
    cost = run_karb(folder, HEADLINE)
    print(f"headline: {len(steps(folder))} increments, {cost.seconds:.2f} s, {cost.megabytes:.0f} MB")


def plastic(folder: Path) -> None:
    """An elastic-plastic cycle against an elastic analysis of the same mesh, and against plain Newton."""
    for space, refinement in [("plane-strain", 3), ("3d", 1)]:

        def seconds(metal: str, space: str = space, refinement: float = refinement, **analysis: bool | str) -> float:
            model = beam(space, metal, notch=False, refinement=refinement, **analysis)
            return run_karb(folder, model, repeats=2).seconds

        elastic = seconds("AlCu4Mg1", plasticity=False)
        for metal in ["AlCu4Mg1", "18G2A"]:
            fast, plain = seconds(metal), seconds(metal, solver="plain")
            print(
                f"{space}, {summary(folder)['dofs']} unknowns, {metal}: {fast:.2f} s, "
                f"{fast / elastic:.1f} elastic analyses, {fast / plain:.2f} of plain Newton"
            )


def threads(folder: Path) -> None:
    """A growth run on every core against the same on one."""
    for name, settings in [
        ("2D", ["--set", "analysis.refinement=2"]),
        ("3D", ["--set", "analysis.space=3d", "--set", "crack.end=2.6"]),
    ]:
        one = run_karb(folder, HEADLINE, *settings, "--threads", "1", repeats=2)
        alone = steps(folder)
        every = run_karb(folder, HEADLINE, *settings, "--threads", str(CORES), repeats=2)
        same = "the same" if steps(folder) == alone else "DIFFERENT"
        print(f"{name} growth: {one.seconds / every.seconds:.2f} times faster on {CORES} threads, {same} results")


def size(folder: Path) -> None:
    """An elastic solid of about a million unknowns against one of about 100,000."""
    costs: list[Cost] = []
    for refinement in [2.15, 4.42]:
        model = beam("3d", notch=False, refinement=refinement, plasticity=False)
        cost = run_karb(folder, model, repeats=1 if costs else 3)
        costs.append(cost)
        print(f"{summary(folder)['dofs']} unknowns: {cost.seconds:.1f} s, {cost.megabytes:.0f} MB")
    small, large = costs
    print(f"time grows {large.seconds / small.seconds:.1f}-fold, memory {large.megabytes / small.megabytes:.1f}-fold")


def main() -> None:
    benchmarks = {benchmark.__name__: benchmark for benchmark in [headline, plastic, threads, size]}
    build()
    with tempfile.TemporaryDirectory() as folder:
        for name in sys.argv[1:] or benchmarks:
            benchmarks[name](Path(folder))


if __name__ == "__main__":
    main()
