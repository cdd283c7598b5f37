"""Runs seeded random decks with joints, body loads and several steps through karb and CalculiX, and fails unless they
agree.

Each deck is a block of karb's own elements, clamped on the left, so both solve the same equations. karb also exports
it, and CalculiX must find the same again from that deck. Needs `ccx` (Debian's calculix-ccx).
"""

import argparse
import json
import math
import os
import re
import subprocess
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from random import Random

from blocks import Vector
from compare import TOLERANCE, Mismatch, check
from joined import JoinedDeck

# The two solvers take different increments, which shows where the metal flows on a plateau.
PLASTIC_TOLERANCE = 5e-3


def calculix(deck: Path) -> list[dict[int, Vector]]:
    """The displacements at the end of each step."""
    environment = {**os.environ, "OMP_NUM_THREADS": "1"}
    ran = subprocess.run(["ccx", deck.stem], cwd=deck.parent, env=environment, capture_output=True, text=True)
    if "Job finished" not in ran.stdout:
        raise Mismatch(f"CalculiX did not finish {deck.name}: " + " ".join(ran.stdout[-300:].split()))
    tables = re.findall(r"\n displacements .*\n\n((?: +\d.*\n)+)", deck.with_suffix(".dat").read_text())
    rows = [[row.split() for row in table.splitlines()] for table in tables]
    return [{int(row[0]): tuple(map(float, row[1:4])) for row in table} for table in rows]


def karb(program: Path, folder: Path, *arguments: str) -> None:
    ran = subprocess.run([str(program), *arguments], cwd=folder, capture_output=True, text=True)
    if ran.returncode != 0:
        raise Mismatch(f"karb {arguments[0]} ended with status {ran.returncode}: " + " ".join(ran.stderr.split()))


def compare(program: Path, folder: Path, deck: JoinedDeck) -> float:
    folder.mkdir(parents=True)
    (folder / "part.inp").write_text(deck.text)
    solver = deck.random.choice(["direct", "iterative"]) if deck.dimension == 3 else "auto"
    model = f'[specimen]\nkind = "file"\nfile = "part.inp"\n[analysis]\nsolver = "{solver}"\nload_steps = 20\n'
    model += "".join(f"[[probe]]\nat = {list(at[: deck.dimension])}\n" for at in deck.probes.values())
    (folder / "model.toml").write_text(model)
    karb(program, folder, "run", "model.toml", "-o", "out")
    summary = json.loads((folder / "out/summary.json").read_text())

    pairs = []
    for ours, theirs in zip(summary["load_steps"] or [summary], calculix(folder / "part.inp"), strict=True):
        for node, probe in zip(deck.probes, ours["probes"], strict=True):
            pairs.append((probe["displacement_mm"][: deck.dimension], theirs[node][: deck.dimension]))
    gap = check("displacements", pairs, tolerance=PLASTIC_TOLERANCE if "PLASTIC" in deck.cards else TOLERANCE)
    if summary["load_steps"] or "PLASTIC" in deck.cards:
        return gap

    karb(program, folder, "export", "model.toml", "-o", "again.inp")
    rows = (folder / "again.inp").read_text().split("*NODE, NSET=NALL\n")[1].split("*")[0].splitlines()
    places = {int(row.split(",")[0]): [float(word) for word in row.split(",")[1 : 1 + deck.dimension]] for row in rows}
    again, pairs = calculix(folder / "again.inp")[-1], []
    for probe in summary["probes"]:
        node = min(places, key=lambda node: math.dist(places[node], probe["at_mm"][: deck.dimension]))
        pairs.append((probe["displacement_mm"][: deck.dimension], again[node][: deck.dimension]))
    return max(gap, check("displacements of the exported deck", pairs))


def judge(program: Path, root: Path, seed: int) -> tuple[list[str], float | None]:
    deck = JoinedDeck(Random(seed))
    try:
        return deck.cards, compare(program, root / str(seed), deck)
    except Mismatch as mismatch:
        print(f"deck {seed} ({deck.element}; {', '.join(deck.cards)}): {mismatch}", flush=True)
        return deck.cards, None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--karb", type=Path, default=Path(__file__).parents[2] / "target/release/karb")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=150)
    parser.add_argument("--keep", type=Path, help="a new folder in which to leave the decks and results")
    options = parser.parse_args()

    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(os.cpu_count()) as pool:
        one = partial(judge, options.karb.resolve(), options.keep or Path(scratch))
        outcomes = list(pool.map(one, range(options.first, options.first + options.count)))

    gaps = [gap for _, gap in outcomes if gap is not None]
    counts = Counter(card for cards, gap in outcomes if gap is not None for card in cards)
    print(f"{len(gaps)} of {len(outcomes)} agree, within {max(gaps, default=0):.1e}")
    print(", ".join(f"{card} {count}" for card, count in sorted(counts.items())))
    if len(gaps) < len(outcomes):
        raise SystemExit("to look at a deck: --first SEED --count 1 --keep FOLDER")


if __name__ == "__main__":
    main()
