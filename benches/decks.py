"""Runs the static continuum decks of Debian's calculix-ccx-test through karb and CalculiX.

It prints why each deck is refused, or by how much the displacements and the reactions differ at the ends of its steps,
and then the share that runs. Where the displacements differ, and karb has not warned of NLGEOM, CalculiX also solves a
finer mesh, to show which of the two is nearer to that. Needs `ccx` and the package `calculix-ccx-test`.
"""

import argparse
import gzip
import json
import os
import re
import subprocess
import tempfile
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from deck_text import CONTINUUM, Card, Deck
from finer_deck import can_refine, finer

EXAMPLES = Path("/usr/share/doc/calculix-ccx-test/examples/test")
# A difference above this needs a reason.
CLOSE = 0.02
MOST_PROBES = 500
TIME_LIMIT = 600
# The cards that put loads on nodes, and those that they need.
LOADING = {"NODE", "NSET", "ELSET", "SURFACE", "MATERIAL", "DENSITY", "AMPLITUDE", "TRANSFORM", "ORIENTATION"}
LOADING |= {"SOLIDSECTION", "STATIC", "CLOAD", "DLOAD", "DSLOAD", "ENDSTEP"}

Vectors = dict[int, list[float]]


@dataclass
class Outcome:
    name: str
    refusal: str = ""
    displacement: float = 0.0
    reaction: float = 0.0
    reasons: str = ""

    def is_close(self) -> bool:
        return max(self.displacement, self.reaction) <= CLOSE

    def line(self) -> str:
        if self.refusal:
            return f"{self.name:<18} refused: {self.refusal[:130]}"
        return f"{self.name:<18} {self.displacement:8.2%} {self.reaction:8.2%}  {self.reasons}"


def calculix(folder: Path, name: str, deck: Deck, cards: list[Card]) -> list[dict[str, Vectors]]:
    """The displacements and the forces of every node, at the end of each step."""
    text = ""
    for card in cards:
        if card.keyword == "STEP" and "KARBALL" not in text:
            text += "*NSET,NSET=KARBALL\n" + "".join(f"{node}\n" for node in deck.nodes)
        if card.keyword == "ENDSTEP":
            text += "*NODE PRINT,NSET=KARBALL,GLOBAL=YES,FREQUENCY=100000\nU,RF\n"
        if not card.keyword.endswith(("PRINT", "FILE", "OUTPUT")):
            text += card.text()
    (folder / f"{name}.inp").write_text(text)
    environment = {**os.environ, "OMP_NUM_THREADS": "1"}
    subprocess.run(["ccx", name], cwd=folder, env=environment, capture_output=True, timeout=TIME_LIMIT)

    steps: dict[str, dict[str, Vectors]] = defaultdict(dict)
    tables = re.findall(
        r"\n (displacements|forces) .* time +(\S+)\n\n((?: +\d.*\n)+)", (folder / f"{name}.dat").read_text()
    )
    for title, time, table in tables:
        rows = [re.sub(r"(\d)([-+]\d{3})", r"\1E\2", row).split() for row in table.splitlines()]
        steps[time][title] = {int(row[0]): [float(word) for word in row[1:4]] for row in rows}
    return list(steps.values())


def loads_alone(deck: Deck) -> list[Card]:
    """The RF of CalculiX is the reaction plus the load. In this deck the displacements are that load: nothing is held,
    the metal has no stiffness, and every node hangs on unit springs."""
    cards, number = [], max(deck.elements)
    for card in deck.cards:
        if card.keyword == "STEP" and number == max(deck.elements):
            for axis in range(1, deck.dimension + 1):
                rows = [[str(number := number + 1), str(node)] for node in deck.nodes]
                cards += [Card(f"*ELEMENT,TYPE=SPRING1,ELSET=KARB{axis}", rows)]
                cards += [Card(f"*SPRING,ELSET=KARB{axis}", [[str(axis)], ["1."]])]
        if card.keyword in LOADING or re.match(CONTINUUM, card.option("TYPE")):
            cards.append(card)
        elif card.keyword == "STEP":
            cards.append(Card("*STEP", []))
        elif card.keyword in ("ELASTIC", "DEFORMATIONPLASTICITY"):
            cards.append(Card("*ELASTIC", [["1e-9", "0."]]))
    return cards


def reaction_difference(deck: Deck, step: int, ours: list[dict], forces: Vectors, loads: Vectors) -> float:
    """A total may be zero, so the largest force on a node counts in the scale. Reference points are left out."""
    gap, scale = 0.0, max(abs(force) for node in deck.places() for force in forces[node]) * deck.turns
    for row in ours:
        theirs, held = [0.0, 0.0, 0.0], deck.held(step).get(row["on"].upper(), set())
        if any(node not in deck.in_elements for node, _ in held):
            continue
        for node, axis in held:
            theirs[axis] += forces[node][axis] * deck.turns - (loads[node][axis] * deck.turns if loads else 0)
        gap = max(gap, *(abs(row[f"f{name}_n"] - force) for name, force in zip("xyz", theirs, strict=True)))
        scale = max(scale, *map(abs, theirs))
    return gap / scale if scale > 1e-6 else 0.0


def misfit(deck: Deck, nodes: list[int], found: Vectors, converged: Vectors) -> float:
    """The root mean square of a difference, over that of the displacements. A part that is held at points sinks
    into them without limit, so both are taken without their rigid motion."""
    places = np.array([deck.nodes[node] for node in nodes])
    slides = [np.tile(axis, len(nodes)) for axis in np.eye(3)]
    turns = [np.cross(axis, places).ravel() for axis in np.eye(3)]
    rigid = np.array(slides + turns if deck.turns == 1 else slides[1:2]).T
    exact, own = (np.ravel([vectors[node] for node in nodes]) for vectors in (converged, found))
    gap, size = (motion - rigid @ np.linalg.lstsq(rigid, motion, rcond=None)[0] for motion in (own - exact, exact))
    return float(np.linalg.norm(gap) / np.linalg.norm(size))


def compare(karb: Path, root: Path, name: str, deck: Deck) -> Outcome:
    folder = root / name
    folder.mkdir(parents=True)
    (folder / "part.inp").write_text(deck.source)
    places = list(deck.places().items())
    places = places[:: 1 + len(places) // MOST_PROBES]
    model = '[specimen]\nkind = "file"\nfile = "part.inp"\n'
    model += "".join(f"[[probe]]\nat = {list(at[: deck.dimension])}\n" for _, at in places)
    (folder / "model.toml").write_text(model)
    command = [str(karb), "run", "model.toml", "-o", "out", "--threads", "1"]
    ran = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=TIME_LIMIT)
    if ran.returncode != 0:
        return Outcome(name, " ".join(ran.stderr[ran.stderr.find("error") :].split()))

    summary = json.loads((folder / "out/summary.json").read_text())
    theirs = calculix(folder, "theirs", deck, deck.cards)
    loads = calculix(folder, "loads", deck, loads_alone(deck))
    remarks = " ".join(summary["warnings"] + summary["notes"])
    reasons = {"NLGEOM": "warns of NLGEOM", "mesh was changed": "mesh changed", "collapse": "warns of collapse"}
    outcome = Outcome(name, reasons=", ".join(reason for word, reason in reasons.items() if word in remarks))
    if not theirs:
        return Outcome(name, reasons="CalculiX gives no result")

    largest = max(abs(value) for step in theirs for node, _ in places for value in step["displacements"][node])
    ends = summary["load_steps"] or [summary]
    for step, (ours, other) in enumerate(zip(ends, theirs, strict=False)):
        for (node, _), probe in zip(places, ours["probes"], strict=False):
            pairs = zip(probe["displacement_mm"][: deck.dimension], other["displacements"][node], strict=False)
            gap = max(abs(a - b) for a, b in pairs)
            outcome.displacement = max(outcome.displacement, gap / largest if largest > 1e-12 else gap)
        load = loads[step]["displacements"] if step < len(loads) else {}
        gap = reaction_difference(deck, step, ours["reactions"], other["forces"], load)
        outcome.reaction = max(outcome.reaction, gap)

    if not outcome.is_close() and "NLGEOM" not in remarks and can_refine(deck):
        fine = Deck("".join(card.text() for card in finer(deck)))
        converged = calculix(folder, "finer", fine, fine.cards)[-1]["displacements"]
        ours = {node: own["displacement_mm"] for (node, _), own in zip(places, ends[-1]["probes"], strict=True)}

        # At a point load or a point support no displacement converges, so those nodes are left out.
        nodes = [node for node in ours if node not in deck.all_held() | deck.loaded()]
        if nodes:
            errors = [misfit(deck, nodes, found, converged) for found in (ours, theirs[-1]["displacements"])]
            outcome.reasons += "; off a finer mesh: karb {:.1%}, CalculiX {:.1%}".format(*errors)
    return outcome


def static_decks(folder: Path) -> dict[str, Deck]:
    decks = {}
    for path in sorted([*folder.glob("*.inp"), *folder.glob("*.inp.gz")]):
        content = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
        deck = Deck(content.decode(errors="replace"))
        if deck.is_static_continuum():
            decks[path.name.split(".")[0]] = deck
    return decks


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="only these decks")
    parser.add_argument("--karb", type=Path, default=Path(__file__).parents[1] / "target/release/karb")
    parser.add_argument("--examples", type=Path, default=EXAMPLES)
    parser.add_argument("--keep", type=Path, help="a new folder in which to leave the decks and results")
    options = parser.parse_args()
    decks = {name: deck for name, deck in static_decks(options.examples).items() if name in (options.names or [name])}
    if not decks:
        raise SystemExit(f"no decks in {options.examples}: install calculix-ccx-test, or give --examples")

    print(f"{'deck':<18} {'displ.':>8} {'reaction':>8}")
    counts: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(os.cpu_count()) as pool:
        one = partial(compare, options.karb.resolve(), options.keep or Path(scratch))
        for outcome in pool.map(one, decks, decks.values()):
            print(outcome.line(), flush=True)
            counts["refused" if outcome.refusal else "close" if outcome.is_close() else "apart"] += 1
    running = len(decks) - counts["refused"]
    print(f"{running} of {len(decks)} decks run ({running / len(decks):.0%}); {counts['close']} are within {CLOSE:.0%}")


if __name__ == "__main__":
    main()
