"""karb against itself, whole process against whole process.

Usage: speed.py [headline] [plastic] [threads] [size] [step]; all by default.
"""

import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from big_deck import deck
from harness import CORES, ROOT, Cost, beam, build, in_turn, run_karb, steps, summary

HEADLINE = (ROOT / "models" / "beam.toml").read_text()
FLAWED_BLOCK = """
    specimen = { kind = "file", file = "block.inp" }
    load = { ratio = 0, given_as = "maximum" }
    crack.flaw = { centre = [46, 23, 23], normal = [1, 0, 0], radius = 2 }
    growth = { law = "paris", c = 1e-11, m = 3, rate_unit = "m/cycle", k_unit = "MPa*m^0.5" }
"""
STEPS = 2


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
    for name, model, settings in [
        ("2D", HEADLINE, ["--set", "analysis.refinement=2"]),
        ("3D, straight front", HEADLINE, [*solid, "--set", "crack.front=straight"]),
        ("3D, curved front", HEADLINE, solid),
        ("a path", (ROOT / "models" / "holed-plate.toml").read_text(), []),
    ]:

        def run(where: Path, count: int = 1, model: str = model, settings: list[str] = settings) -> Cost:
            return run_karb(where, model, *settings, "--threads", str(count))

        def one_on_each_core() -> Cost:
            with ThreadPoolExecutor(CORES) as pool:
                return max(pool.map(run, folders), key=lambda cost: cost.seconds)

        one, every, apart = in_turn([partial(run, folders[0]), partial(run, folder, CORES), one_on_each_core], 3)
        same = "the same" if steps(folder) == steps(folders[0]) else "DIFFERENT"
        print(
            f"{name}, {len(steps(folder))} increments: {every.seconds:.1f} s on {CORES} threads, "
            f"{one.seconds / every.seconds:.2f} times faster than on one, {same} results; "
            f"separate processes gain {CORES * one.seconds / apart.seconds:.2f}"
        )


def size(folder: Path) -> None:
    """An elastic solid of about 5 million unknowns against one of about 500,000."""
    paces = []
    for refinement in [3.65, 7.9]:
        cost = run_karb(folder, beam("3d", notch=False, plasticity=False, refinement=refinement))
        paces.append(cost.seconds / summary(folder)["dofs"])
        print(f"{summary(folder)['dofs']} unknowns: {cost.seconds:.1f} s, {cost.megabytes:.0f} MB", flush=True)
    print(f"the time for each unknown grows {paces[1] / paces[0]:.2f}-fold")


def step(folder: Path) -> None:
    """A step of a corner flaw's growth in a deck of about a million unknowns, against a run that solves it once."""
    (folder / "block.inp").write_text("\n".join(deck(23)) + "\n")
    runs = [partial(run_karb, folder, FLAWED_BLOCK, "--set", f"crack.steps={count}") for count in (0, STEPS)]
    first, grown = (cost.seconds for cost in in_turn(runs, 1))
    each = (grown - first) / STEPS
    print(
        f"{summary(folder)['dofs']} unknowns: first {first:.1f} s, a step {each:.1f} s, or {each / first:.2f} of that"
    )


def main() -> None:
    benchmarks = {benchmark.__name__: benchmark for benchmark in [headline, plastic, threads, size, step]}
    build()
    with tempfile.TemporaryDirectory() as folder:
        for name in sys.argv[1:] or benchmarks:
            benchmarks[name](Path(folder))


if __name__ == "__main__":
    main()
