"""As much of a CalculiX deck as a comparison with karb needs: its cards, nodes, elements and supports."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property

CONTINUUM = r"C3D|CPS|CPE|CAX"
# Elements that only join the others.
JOINING = r"SPRING|DCOUP"
OTHER_PROCEDURES = (
    "FREQUENCY BUCKLE DYNAMIC MODALDYNAMIC STEADYSTATEDYNAMICS HEATTRANSFER COUPLEDTEMP UNCOUPLEDTEMP VISCO CFD "
    "ELECTROMAG SENSITIVITY COMPLEXFREQ GREEN SUBSTRUCTUREGEN NOANALYSIS ROBUST CRACKPROP FEASIBLE"
).split()
# CalculiX reports the forces on a ring for a slice of 2°.
SLICES = 180


@dataclass
class Card:
    head: str
    rows: list[list[str]]

    @cached_property
    def keyword(self) -> str:
        return self.head[1:].split(",")[0]

    def option(self, name: str) -> str:
        found = re.search(rf",{name}=([^,]*)", self.head)
        return found.group(1) if found else ""

    def text(self) -> str:
        return "".join(",".join(row) + "\n" for row in [[self.head], *self.rows])


class Deck:
    def __init__(self, source: str) -> None:
        self.source = source
        self.cards: list[Card] = []
        for line in re.sub(r"[ \t]", "", source.upper()).splitlines():
            if line.startswith("*") and not line.startswith("**"):
                self.cards.append(Card(line, []))
            elif line and not line.startswith("**") and self.cards:
                self.cards[-1].rows.append(line.split(","))
        self.types = {card.option("TYPE") for card in self.of("ELEMENT")}
        self.dimension = 3 if any(kind.startswith("C3D") for kind in self.types) else 2
        self.turns = SLICES if any(kind.startswith("CAX") for kind in self.types) else 1

    def of(self, keyword: str) -> list[Card]:
        return [card for card in self.cards if card.keyword == keyword]

    def is_static_continuum(self) -> bool:
        return (
            bool(self.of("STATIC"))
            and not any(card.keyword.startswith(tuple(OTHER_PROCEDURES)) for card in self.cards)
            and any(re.match(CONTINUUM, kind) for kind in self.types)
            and all(re.match(f"{CONTINUUM}|{JOINING}", kind) for kind in self.types)
        )

    @cached_property
    def nodes(self) -> dict[int, tuple[float, ...]]:
        rows = [[*row, "", "", ""] for card in self.of("NODE") for row in card.rows]
        return {int(row[0]): tuple(float(word.replace("D", "E") or 0) for word in row[1:4]) for row in rows}

    @cached_property
    def elements(self) -> dict[int, list[int]]:
        """The nodes of each element; none for those that only join others."""
        elements = {}
        for card in self.of("ELEMENT"):
            count = re.match(rf"(?:{CONTINUUM})(\d+)", card.option("TYPE"))
            numbers: list[int] = []
            for row in card.rows:
                numbers += [int(word) for word in row if word]
                if not count or len(numbers) > int(count.group(1)):
                    elements[numbers[0]] = numbers[1 : 1 + int(count.group(1))] if count else []
                    numbers = []
        return elements

    @cached_property
    def in_elements(self) -> set[int]:
        return {node for nodes in self.elements.values() for node in nodes if node in self.nodes}

    def places(self) -> dict[int, tuple[float, ...]]:
        """The nodes of the elements, without those that share their place with another."""
        used = sorted(self.in_elements)
        rounded = {node: tuple(round(value, 6) for value in self.nodes[node]) for node in used}
        counts = Counter(rounded.values())
        return {node: self.nodes[node] for node in used if counts[rounded[node]] == 1}

    def read_sets(self, members: str, kind: str) -> dict[str, set[int]]:
        sets: dict[str, set[int]] = defaultdict(set)
        for card in self.cards:
            for row in card.rows if card.keyword == kind else []:
                words = list(filter(None, row))
                if "GENERATE" in card.head:
                    first, last, stride, *_ = [*map(int, words), 1]
                    words = [str(number) for number in range(first, last + 1, stride)]
                for word in words:
                    sets[card.option(kind)] |= {int(word)} if word.isdigit() else sets[word]
            if card.keyword == members:
                own = Deck(card.text())
                sets[card.option(kind)] |= own.nodes.keys() | own.elements.keys()
        return sets

    @cached_property
    def sets(self) -> dict[str, set[int]]:
        return self.read_sets("NODE", "NSET")

    @cached_property
    def element_sets(self) -> dict[str, set[int]]:
        return self.read_sets("ELEMENT", "ELSET")

    @cached_property
    def turned(self) -> set[int]:
        """The nodes that have axes of their own."""
        return {node for card in self.of("TRANSFORM") for node in self.sets[card.option("NSET")]}

    def loaded(self) -> set[int]:
        names = [row[0] for card in self.of("CLOAD") for row in card.rows]
        return {node for name in names for node in ({int(name)} if name.isdigit() else self.sets[name])}

    def all_held(self) -> set[int]:
        return {node for dofs in self.held(len(self.of("STEP")) - 1).values() for node, _ in dofs}

    def held(self, step: int) -> dict[str, set[tuple[int, int]]]:
        """The nodes and axes that are held in a step, counted from 0, under the names that karb gives them."""
        held: dict[str, set[tuple[int, int]]] = defaultdict(set)
        for card in self.cards:
            step -= card.keyword == "ENDSTEP"
            if step < 0 or card.keyword != "BOUNDARY":
                continue
            if card.option("OP") == "NEW":
                held.clear()
            for name, first, last, *_ in ([*row, "", ""] for row in card.rows):
                for node in self.nodes.keys() & ({int(name)} if name.isdigit() else self.sets[name]):
                    axes = range(3) if node in self.turned else range(int(first) - 1, int(last or first))
                    held["NODES" if name.isdigit() else name] |= {(node, a) for a in axes if 0 <= a < self.dimension}
        return held
