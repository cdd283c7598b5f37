"""Runs seeded random decks through karb and CalculiX, and fails unless they agree.

Each deck is a block in uniform stress or pure bending, so both solvers are exact. Linear elements cannot bend; for
them CalculiX solves the same problem in quadratic ones. Needs `ccx` (Debian's calculix-ccx).
"""

import argparse
import json
import os
import re
import subprocess
import tempfile
from collections import Counter, defaultdict
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from random import Random

from blocks import Element, Vector, mean
from problems import Conditions, Problem, make_conditions, make_problem
from writing import UNITS, Writer

TOLERANCE = 1e-3
# The places of karb's stress components in the order of CalculiX.
COMPONENTS = [0, 1, 2, 3, 5, 4]


class Mismatch(Exception):
    pass


@dataclass
class Printout:
    """What CalculiX found, in mm and N. An element's stress is the mean over its points."""

    displacements: dict[int, Vector]
    forces: dict[int, Vector]
    stresses: dict[int, Vector]


@dataclass
class Results:
    """What karb found, by node and by set."""

    displacements: dict[int, Vector]
    stresses: dict[int, Vector]
    reactions: dict[str, list[float]]


def write_deck(path: Path, seed: int, problem: Problem) -> tuple[Writer, Conditions]:
    conditions = make_conditions(Random(f"conditions {seed}"), problem)
    writer = Writer(Random(f"deck {seed}"), problem, Random(f"units {seed}").choice(UNITS))
    path.write_text(writer.write(conditions))
    return writer, conditions


def run_calculix(deck: Path, writer: Writer) -> Printout:
    environment = {**os.environ, "OMP_NUM_THREADS": "1"}
    ran = subprocess.run(["ccx", deck.stem], cwd=deck.parent, env=environment, capture_output=True, text=True)
    if "Job finished" not in ran.stdout:
        raise Mismatch("CalculiX did not finish: " + " ".join(ran.stdout[-300:].split()))

    def table(title: str, first: int, unit: float) -> dict[int, Vector]:
        text = re.split(r"\n [a-z]", deck.with_suffix(".dat").read_text().split(f"\n {title}")[1])[0]
        rows = defaultdict(list)
        for words in filter(None, map(str.split, text.splitlines()[1:])):
            rows[int(words[0])].append(tuple(unit * float(word) for word in words[first:]))
        return {number: mean(values) for number, values in rows.items()}

    units = writer.units
    return Printout(
        table("displacements", 1, units.length), table("forces", 1, units.force), table("stresses", 2, units.stress)
    )


def check(
    what: str,
    pairs: Sequence[tuple[Sequence[float], Sequence[float]]],
    scale: float = 0.0,
    tolerance: float = TOLERANCE,
) -> float:
    """The largest difference between karb's values and those of CalculiX, as a share of the largest of the latter."""
    scale = max(scale, *(abs(value) for _, theirs in pairs for value in theirs))
    gap = max(abs(a - b) for ours, theirs in pairs for a, b in zip(ours, theirs, strict=True)) / scale
    if not gap <= tolerance:
        raise Mismatch(f"the {what} differ by {gap:.2%}")
    return gap


def stress_nodes(problem: Problem, element: Element) -> list[int]:
    """The nodes whose mean stress is an element's. Between two layers the stress jumps, so no node there serves."""
    if problem.contrast == 1:
        return element.corners
    nodes = problem.block.with_middles(element.corners, element.shape)
    heights = [problem.block.nodes[node][1] for node in nodes]
    return [node for node, height in zip(nodes, heights, strict=True) if min(heights) < height < max(heights)]


def run_karb(karb: Path, folder: Path, writer: Writer) -> Results | None:
    """None if karb refuses the deck's unsupported card by name."""
    problem = writer.problem
    model = f'[specimen]\nkind = "file"\nfile = "part.inp"\n{writer.units.keys}\n'
    for at in problem.block.nodes.values():
        model += f"[[probe]]\nat = {list(problem.position(at)[: problem.dimension])}\n"
    (folder / "model.toml").write_text(model)

    ran = subprocess.run([karb, "run", "model.toml", "-o", "out"], cwd=folder, capture_output=True, text=True)
    if writer.unsupported and ran.returncode == 2 and writer.unsupported in ran.stderr:
        return None
    if writer.unsupported or ran.returncode != 0:
        raise Mismatch(f"karb ended with status {ran.returncode}: " + " ".join(ran.stderr.split()))

    summary = json.loads((folder / "out/summary.json").read_text())
    probes = dict(zip(problem.block.nodes, summary["probes"], strict=True))
    return Results(
        displacements={node: probe["displacement_mm"] for node, probe in probes.items()},
        stresses={node: tuple(probe["stress_mpa"][i] for i in COMPONENTS) for node, probe in probes.items()},
        reactions={row["on"].upper(): [row[f"f{axis}_n"] for axis in "xyz"] for row in summary["reactions"]},
    )


def compare(karb: Path, folder: Path, seed: int) -> float | None:
    """The largest difference on one deck; None if karb rightly refuses it."""
    folder.mkdir(parents=True)
    problem = make_problem(Random(seed))
    deck = folder / "part.inp"
    writer, conditions = write_deck(deck, seed, problem)
    ours = run_karb(karb, folder, writer)
    if ours is None:
        return None

    is_raised = problem.bending != 0 and not problem.quadratic
    if is_raised:
        deck = folder / "quadratic.inp"
        writer, conditions = write_reference(deck, seed, problem)
    theirs = run_calculix(deck, writer)

    displacements, stresses = [], []
    for element in problem.block.elements:
        displacements += [(ours.displacements[node], theirs.displacements[node]) for node in element.corners]
        at_nodes = [ours.stresses[node] for node in stress_nodes(problem, element)]
        for stress in [mean(at_nodes)] if problem.bending else at_nodes:
            stresses.append((stress, theirs.stresses[element.number]))
    gaps = [check("displacements", displacements), check("stresses", stresses)]

    # A node's share of a reaction depends on the order of the elements.
    if not is_raised:
        gaps.append(check_reactions(ours, theirs, writer, conditions))
    return max(gaps)


def check_reactions(ours: Results, theirs: Printout, writer: Writer, conditions: Conditions) -> float:
    """The RF of CalculiX is the reaction plus the load. A total may be zero, so nodal forces set the scale."""
    largest = max(abs(value) for force in theirs.forces.values() for value in force)
    gaps = []
    for name, dofs in writer.held.items():
        if name.upper() not in ours.reactions:
            raise Mismatch(f"karb gives no reaction on {name}")
        total = [0.0, 0.0, 0.0]
        for dof in dofs:
            node, axis = dof
            total[axis] += theirs.forces[node][axis] - conditions.forces.get(dof, 0) - conditions.pressure_forces[dof]
        gaps.append(check(f"reactions on {name}", [(ours.reactions[name.upper()], total)], largest))
    return max(gaps)


def write_reference(path: Path, seed: int, problem: Problem) -> tuple[Writer, Conditions]:
    """The problem in quadratic elements, with no card that karb refuses."""
    while True:
        writer, conditions = write_deck(path, seed, replace(problem, quadratic=True))
        if not writer.unsupported:
            return writer, conditions
        seed += 1


def judge(karb: Path, root: Path, seed: int) -> tuple[str, float]:
    try:
        gap = compare(karb, root / str(seed), seed)
    except Mismatch as mismatch:
        print(f"deck {seed}: {mismatch}", flush=True)
        return "failed", 0.0
    return ("refused by name", 0.0) if gap is None else ("agree", gap)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--karb", type=Path, default=Path(__file__).parents[2] / "target/release/karb")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=300)
    parser.add_argument("--keep", type=Path, help="a new folder in which to leave the decks and results")
    options = parser.parse_args()

    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(os.cpu_count()) as pool:
        one = partial(judge, options.karb.resolve(), options.keep or Path(scratch))
        outcomes = list(pool.map(one, range(options.first, options.first + options.count)))

    counts = Counter(outcome for outcome, _ in outcomes)
    print(", ".join(f"{count} {outcome}" for outcome, count in sorted(counts.items())))
    print(f"the largest difference among those that agree is {max(gap for _, gap in outcomes):.1e}")
    if counts["failed"]:
        raise SystemExit("to look at a deck: --first SEED --count 1 --keep FOLDER")


if __name__ == "__main__":
    main()
