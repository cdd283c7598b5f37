"""Small meshes of a rectangle or a box."""

import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from random import Random

Vector = tuple[float, ...]

EDGES = {
    "triangle": [(0, 1), (1, 2), (2, 0)],
    "quadrilateral": [(0, 1), (1, 2), (2, 3), (3, 0)],
    "tetrahedron": [(0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (2, 3)],
    "wedge": [(0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 3), (0, 3), (1, 4), (2, 5)],
    "hexahedron": [(0, 1), (1, 2), (2, 3), (3, 0), (4, 5), (5, 6), (6, 7), (7, 4), (0, 4), (1, 5), (2, 6), (3, 7)],
}
FACES: dict[str, list[tuple[int, ...]]] = {
    "triangle": [(0, 1), (1, 2), (2, 0)],
    "quadrilateral": [(0, 1), (1, 2), (2, 3), (3, 0)],
    "tetrahedron": [(0, 1, 2), (0, 3, 1), (1, 3, 2), (2, 3, 0)],
    "wedge": [(0, 1, 2), (3, 4, 5), (0, 1, 4, 3), (1, 2, 5, 4), (2, 0, 3, 5)],
    "hexahedron": [(0, 1, 2, 3), (4, 7, 6, 5), (0, 4, 5, 1), (1, 5, 6, 2), (2, 6, 7, 3), (3, 7, 4, 0)],
}
SOLIDS = {"tetrahedron", "wedge", "hexahedron"}


def mean(points: Iterable[Vector]) -> Vector:
    return tuple(sum(values) / len(values) for values in zip(*points, strict=True))


def cross(a: Vector, b: Vector) -> Vector:
    return (a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0])


def dot(a: Vector, b: Vector) -> float:
    return sum(p * q for p, q in zip(a, b, strict=True))


def minus(a: Vector, b: Vector) -> Vector:
    return tuple(p - q for p, q in zip(a, b, strict=True))


@dataclass
class Element:
    number: int
    shape: str
    corners: list[int]
    layer: int


@dataclass
class Face:
    element: Element
    number: int
    corners: list[int]


@dataclass
class Block:
    """A mesh in its own axes. Its mid-side nodes are there whether or not a deck uses them."""

    size: Vector
    nodes: dict[int, Vector] = field(default_factory=dict)
    elements: list[Element] = field(default_factory=list)
    middles: dict[frozenset[int], int] = field(default_factory=dict)

    def with_middles(self, corners: list[int], shape: str) -> list[int]:
        edges = [(0, 1)] if shape == "line" else EDGES[shape]
        return corners + [self.middles[frozenset((corners[a], corners[b]))] for a, b in edges]

    def face_nodes(self, face: Face, quadratic: bool) -> list[int]:
        shape = {2: "line", 3: "triangle", 4: "quadrilateral"}[len(face.corners)]
        return self.with_middles(face.corners, shape) if quadratic else face.corners

    def side(self, axis: int, end: int) -> list[Face]:
        """The faces at the low end (0) or the high end (1) of an axis."""
        faces = []
        for element in self.elements:
            for number, local in enumerate(FACES[element.shape], 1):
                corners = [element.corners[corner] for corner in local]
                if all(self.nodes[node][axis] == end * self.size[axis] for node in corners):
                    faces.append(Face(element, number, corners))
        return faces

    def corner(self, axis: int | None) -> int:
        """The node at the origin, or at the far end of an axis from it."""
        place = tuple(self.size[own] if own == axis else 0.0 for own in range(3))
        return next(node for node, at in self.nodes.items() if at == place)

    def measure(self, face: Face) -> float:
        sides = [minus(self.nodes[node], self.nodes[face.corners[0]]) for node in face.corners[1:]]
        return math.hypot(*sides[0]) if len(sides) == 1 else math.hypot(*cross(*sides)) / 2


def make_block(random: Random, shapes: list[str], fewest: int, wander: list[int]) -> Block:
    """An uneven grid of at least `fewest` cells each way. Its inner nodes are moved along the axes in `wander`."""
    dimension = 3 if shapes[0] in SOLIDS else 2
    counts = [random.randint(fewest, 3 if dimension == 3 else 5) for _ in range(dimension)]
    even = random.random() < 0.3
    lines = []
    for count in counts:
        widths = [6.0 if even else random.uniform(4, 9) for _ in range(count)]
        lines.append([0.0, *itertools.accumulate(widths)])
    block = Block(size=(*(line[-1] for line in lines), 0.0)[:3])

    places = list(itertools.product(*(range(count + 1) for count in counts)))
    numbers = dict(zip(places, random.sample(range(1, 2 * len(places)), len(places)), strict=True))
    for place, number in numbers.items():
        at = [0.0, 0.0, 0.0]
        for axis, index in enumerate(place):
            is_free = axis in wander and not even and 0 < index < counts[axis]
            at[axis] = lines[axis][index] + (random.uniform(-0.6, 0.6) if is_free else 0.0)
        block.nodes[number] = tuple(at)

    # A column along z has one shape, and its wedges one diagonal.
    columns = {place[:2]: (random.choice(shapes), random.randrange(4)) for place in places}
    for cell in itertools.product(*(range(count) for count in counts)):
        shape, first = columns[cell[:2]]
        for corners in cut(random, block, numbers, cell, shape, first):
            block.elements.append(Element(len(block.elements) + 1, shape, corners, layer=cell[1] % 2))

    for element in block.elements:
        for a, b in EDGES[element.shape]:
            ends = frozenset((element.corners[a], element.corners[b]))
            if ends not in block.middles:
                block.middles[ends] = 2 * len(places) + len(block.middles)
                block.nodes[block.middles[ends]] = mean(block.nodes[end] for end in ends)
    return block


def cut(
    random: Random, block: Block, numbers: dict[tuple[int, ...], int], cell: tuple[int, ...], shape: str, first: int
) -> list[list[int]]:
    """The corners of the elements in one cell of the grid. All but tetrahedra start from its `first` corner."""
    if shape != "tetrahedron":
        ring = [(cell[0] + i, cell[1] + j) for i, j in [(0, 0), (1, 0), (1, 1), (0, 1)]]
        ring = ring[first:] + ring[:first]
        bases = [ring] if shape in ("quadrilateral", "hexahedron") else [ring[:3], [*ring[2:], ring[0]]]
        levels = [(cell[2],), (cell[2] + 1,)] if shape in SOLIDS else [()]
        return [[numbers[(*place, *level)] for level in levels for place in base] for base in bases]

    # Each order of the axes is a path across the cell, and a tetrahedron.
    pieces = []
    for axes in itertools.permutations(range(3)):
        path = [tuple(index + (axis in axes[:step]) for axis, index in enumerate(cell)) for step in range(4)]
        corners = [numbers[place] for place in path]
        random.shuffle(corners)
        a, b, c = (minus(block.nodes[node], block.nodes[corners[0]]) for node in corners[1:])
        if dot(cross(a, b), c) < 0:
            corners.reverse()
            corners[:2] = corners[1::-1]
        pieces.append(corners)
    return pieces
