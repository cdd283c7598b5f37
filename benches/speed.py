"""karb against itself, whole process against whole process.

Usage: speed.py [headline] [plastic] [threads] [size]; all four by default.
"""

import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from harness import CORES, ROOT, Cost, beam, build, in_turn, run_karb, steps, summary

HEADLINE = (ROOT / "models" / "beam.toml").read_text()


def headline(folder: Path) -> None:
    """The headline model."""
    [cost] = in_turn([partial(run_karb, folder, HEADLINE)])
    print(f"headline: {len(steps(folder))} increments, {cost.seconds:.2f} s, {cost.megabytes:.0f} MB")


def plastic(folder: Path) -> None:
    """An elastic-plastic cycle against an elastic analysis of the same mesh, and against plain Newton."""
    for space, refinement in [("plane-strain", 3), ("3d", 1)]:
        model = partial(beam, space, notch=False, refinement=refinement)
        for metal in ["AlCu4Mg1", "18G2A"]:
            models = [model(metal), model(metal, plasticity=False), model(metal, solver="plain")]
            costs = in_turn([partial(run_karb, folder, text) for text in models])
            fast, elastic, plain = (cost.seconds for cost in costs)
            print(
                f"{space}, {summary(folder)['dofs']} unknowns, {metal}: {fast:.2f} s, "
                f"{fast / elastic:.1f} elastic analyses, {fast / plain:.2f} of plain Newton"
            )


def threads(folder: Path) -> None:
    """A growth run on every core against the same on one, and against the most that the machine gives."""
    folders = [folder / str(core) for core in range(CORES)]
    for own in folders:
        own.mkdir(exist_ok=True)
    solid = ["--set", "analysis.space=3d"]
    for name, settings in [
        ("2D", ["--set", "analysis.refinement=2"]),
        ("3D, straight front", [*solid, "--set", "crack.front=straight"]),
        ("3D, curved front", solid),
    ]:

        def run(where: Path, count: int = 1, settings: list[str] = settings) -> Cost:
            return run_karb(where, HEADLINE, *settings, "--threads", str(count))

        def one_on_each_core() -> Cost:
            with ThreadPoolExecutor(CORES) as pool:
                return max(pool.map(run, folders), key=lambda cost: cost.seconds)

        one, every, apart = in_turn([partial(run, folders[0]), partial(run, folder, CORES), one_on_each_core])
        same = "the same" if steps(folder) == steps(folders[0]) else "DIFFERENT"
        print(
            f"{name}, {len(steps(folder))} increments: {every.seconds:.1f} s on {CORES} threads, "
            f"{one.seconds / every.seconds:.2f} times faster than on one, {same} results; "
            f"separate processes gain {CORES * one.seconds / apart.seconds:.2f}"
        )


def size(folder: Path) -> None:
    """An elastic solid of about a million unknowns against one of about 100,000."""
    refinements = {folder / "small": 2.18, folder / "large": 4.56}
    for own in refinements:
        own.mkdir(exist_ok=True)
    solid = partial(beam, "3d", notch=False, plasticity=False)
    small, large = in_turn([partial(run_karb, own, solid(refinement=value)) for own, value in refinements.items()])
    for own, cost in zip(refinements, [small, large], strict=True):
        print(f"{summary(own)['dofs']} unknowns: {cost.seconds:.1f} s, {cost.megabytes:.0f} MB")
    print(f"time grows {large.seconds / small.seconds:.1f}-fold, memory {large.megabytes / small.megabytes:.1f}-fold")


def main() -> None:
    benchmarks = {benchmark.__name__: benchmark for benchmark in [headline, plastic, threads, size]}
    build()
    with tempfile.TemporaryDirectory() as folder:
        for name in sys.argv[1:] or benchmarks:
            benchmarks[name](Path(folder))


if __name__ == "__main__":
    main()
