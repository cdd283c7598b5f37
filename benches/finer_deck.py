"""A deck of quadrilaterals or bricks with each element cut into many quadratic ones. The old nodes keep their numbers.

A new node is held, or follows an equation, where all the old nodes round it do. Nodal forces stay where they are.
"""

import itertools
import math
import re
from collections import defaultdict

from deck_text import CONTINUUM, Card, Deck

# Each edge is cut into so many, or into two if the elements are not few.
CUTS = 4
FEW_ELEMENTS = 40
SQUARE = [(-1, -1), (1, -1), (1, 1), (-1, 1)]
MIDDLES = [(0, -1), (1, 0), (0, 1), (-1, 0)]
PLACES: dict[int, list[tuple[int, ...]]] = {
    2: [*SQUARE, *MIDDLES],
    3: [(*at, z) for ring, z in [(SQUARE, -1), (SQUARE, 1), (MIDDLES, -1), (MIDDLES, 1), (SQUARE, 0)] for at in ring],
}
# The axis that each face lies across, and on which side.
SIDES = {2: [(1, -1), (0, 1), (1, 1), (0, -1)], 3: [(2, -1), (2, 1), (1, -1), (0, 1), (1, 1), (0, -1)]}
# The old nodes that a node lies between, with their weights.
Parents = tuple[tuple[int, float], ...]


def parents(nodes: list[int], at: list[float]) -> Parents:
    weights = []
    for place in PLACES[len(at)][: len(nodes)]:
        weight = math.prod((1 + a * b) / 2 if b else 1 - a * a for a, b in zip(at, place, strict=True))
        if len(nodes) > 2 ** len(at) and all(place):
            weight *= sum(a * b for a, b in zip(at, place, strict=True)) - len(at) + 1
        weights.append(round(weight, 12))
    return tuple(sorted((node, weight) for node, weight in zip(nodes, weights, strict=True) if weight))


class Finer:
    def __init__(self, deck: Deck) -> None:
        self.deck = deck
        self.numbers: dict[Parents, int] = {((node, 1.0),): node for node in deck.nodes}
        self.first = max(deck.nodes) + 1000
        # The same by the corners alone, which is how CalculiX takes a temperature.
        self.corners: dict[int, Parents] = {}
        self.cuts = CUTS if len(deck.elements) <= FEW_ELEMENTS else 2
        self.cells = list(itertools.product(range(self.cuts), repeat=deck.dimension))

    def children(self, element: int, side: int | None = None) -> list[int]:
        axis, end = SIDES[self.deck.dimension][side - 1] if side else (0, 0)
        wanted = [
            index for index, cell in enumerate(self.cells) if not side or cell[axis] == (self.cuts - 1) * (end > 0)
        ]
        return [(element + max(self.deck.elements)) * len(self.cells) + index for index in wanted]

    def elements(self, name: str) -> list[int]:
        return [int(name)] if name.isdigit() else sorted(self.deck.element_sets[name] & self.deck.elements.keys())

    def mesh(self) -> list[Card]:
        rows, dimension = [], self.deck.dimension
        for element, nodes in self.deck.elements.items():
            for child, cell in zip(self.children(element), self.cells, strict=True) if nodes else []:
                words = [str(child)]
                for place in PLACES[dimension]:
                    at = [(2 * index + 1 + offset) / self.cuts - 1 for index, offset in zip(cell, place, strict=True)]
                    number = self.numbers.setdefault(parents(nodes, at), self.first + len(self.numbers))
                    self.corners[number] = parents(nodes[: 2**dimension], at)
                    words.append(str(number))
                rows += [[*words[:16], ""], words[16:]] if dimension == 3 else [words]
        nodes_rows = [
            [str(number), *(f"{sum(w * self.deck.nodes[node][axis] for node, w in own):.12g}" for axis in range(3))]
            for own, number in self.numbers.items()
        ]
        family = next(kind[:3] for kind in self.deck.types if re.match(CONTINUUM, kind))
        cards = [Card("*NODE", nodes_rows), Card(f"*ELEMENT,TYPE={family}{len(PLACES[dimension])}R", rows)]
        for name in filter(None, list(self.deck.element_sets)):
            cards.append(
                Card(f"*ELSET,ELSET={name}", [[str(c)] for e in self.elements(name) for c in self.children(e)])
            )
        for name in filter(None, list(self.deck.sets)):
            cards.append(Card(f"*NSET,NSET={name}", [[str(node)] for node in sorted(self.nodes(name))]))
        return [card for card in cards if card.rows]

    def nodes(self, name: str) -> set[int]:
        return {int(name)} if name.isdigit() else self.deck.sets[name] & self.deck.nodes.keys()

    def between(self, old: set[int]) -> list[tuple[int, Parents]]:
        return [(new, own) for own, new in self.numbers.items() if len(own) > 1 and all(n in old for n, _ in own)]

    def convert(self, card: Card, held: dict[int, dict[int, float]], heat: dict[int, float]) -> Card:
        rows = card.rows
        if card.keyword == "BOUNDARY":
            for name, first, last, value, *_ in ([*row, "", ""] for row in rows):
                for axis in range(int(first), int(last or first) + 1):
                    held[axis] |= dict.fromkeys(self.nodes(name) - self.deck.turned, float(value or 0))
            for axis, values in held.items():
                moved = [(new, sum(w * values[n] for n, w in own)) for new, own in self.between(set(values))]
                rows = rows + [[str(new), str(axis), str(axis), f"{value:.9g}"] for new, value in moved]
        elif card.keyword == "TEMPERATURE" or card.option("TYPE") == "TEMPERATURE":
            heat |= {node: float(row[1]) for row in rows for node in self.nodes(row[0])}
            rows = [[str(new), f"{sum(w * heat.get(n, 0) for n, w in own):.9g}"] for new, own in self.corners.items()]
        elif card.keyword == "INITIALCONDITIONS":
            points = itertools.product((row for row in rows if row[1] == "1"), range(1, 9))
            rows = [[str(child), str(point), *row[2:]] for row, point in points for child in self.children(int(row[0]))]
        elif card.keyword == "DLOAD" or (card.keyword == "SURFACE" and card.option("TYPE") != "NODE"):
            sides = [int(row[1][1]) if row[1][1].isdigit() else None for row in rows]
            pairs = [(row, side, e) for row, side in zip(rows, sides, strict=True) for e in self.elements(row[0])]
            rows = [[str(child), *row[1:]] for row, side, element in pairs for child in self.children(element, side)]
        return Card(card.head, rows)

    def followers(self, held: dict[int, dict[int, float]]) -> Card:
        terms = [row[::3] for card in self.deck.of("EQUATION") for row in card.rows if len(row) > 2]
        bound = {int(word) for row in terms for word in row if word} | self.deck.turned & self.deck.all_held()
        rows = []
        for new, own in self.between(bound):
            for axis in range(1, self.deck.dimension + 1):
                if not all(node in held[axis] for node, _ in own):
                    rows += [[str(len(own) + 1)], *([str(n), str(axis), str(w)] for n, w in [(new, -1.0), *own])]
        return Card("*EQUATION", rows)


def can_refine(deck: Deck) -> bool:
    return all(len(nodes) in (0, 2**deck.dimension, len(PLACES[deck.dimension])) for nodes in deck.elements.values())


def finer(deck: Deck) -> list[Card]:
    fine = Finer(deck)
    held: dict[int, dict[int, float]] = defaultdict(dict)
    heat: dict[int, float] = {}
    mesh = fine.mesh()
    cards = [
        fine.convert(own, held, heat) for own in deck.cards if own.keyword not in ("NODE", "ELEMENT", "NSET", "ELSET")
    ]
    equations = fine.followers(held)
    return [*mesh, *[equations] * bool(equations.rows), *cards]
