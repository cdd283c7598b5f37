"""Blocks in uniform stress or pure bending, with the supports and loads that put them there. Units are mm and N."""

import itertools
import math
from collections import defaultdict
from dataclasses import dataclass, field
from random import Random

from blocks import EDGES, SOLIDS, Block, Element, Face, Vector, cross, dot, make_block

Dof = tuple[int, int]
SHAPES = [["triangle"], ["quadrilateral"], ["triangle", "quadrilateral"], ["tetrahedron"], ["tetrahedron"]]
SHAPES += [["hexahedron"], ["hexahedron"], ["wedge"], ["hexahedron", "wedge"]]
SQUARE = [(-1, -1), (1, -1), (1, 1), (-1, 1)]
GAUSS = [(-math.sqrt(0.6), 5 / 9), (0.0, 8 / 9), (math.sqrt(0.6), 5 / 9)]
SIDES = [["LEFT", "RIGHT"], ["BOTTOM", "TOP"], ["BACK", "FRONT"]]


@dataclass
class Problem:
    """Stresses and strains are in the block's own axes."""

    block: Block
    dimension: int
    quadratic: bool
    plane_strain: bool
    thickness: float
    young: float
    poisson: float
    # The modulus of every other layer, over that of the first.
    contrast: float = 1.0
    uniform: list[list[float]] = field(default_factory=lambda: [[0.0] * 3 for _ in range(3)])
    # The slope of σ_xx along y.
    bending: float = 0.0
    axes: list[Vector] = field(default_factory=lambda: [(1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)])
    origin: Vector = (0.0, 0.0, 0.0)

    def turned(self, vector: Vector) -> Vector:
        return tuple(dot(vector, row) for row in zip(*self.axes, strict=True))

    def position(self, at: Vector) -> Vector:
        return tuple(a + b for a, b in zip(self.turned(at), self.origin, strict=True))

    def traction(self, element: Element, at: Vector, axis: int, end: int) -> Vector:
        row = list(self.uniform[axis])
        if axis == 0:
            row[0] += self.bending * (at[1] - self.block.size[1] / 2)
        return tuple(value * (2 * end - 1) * self.contrast**element.layer for value in row)

    def displacement(self, node: int) -> Vector:
        young, poisson = self.young, self.poisson
        if self.plane_strain:
            young, poisson = young / (1 - poisson**2), poisson / (1 - poisson)
        at = self.block.nodes[node]
        trace = sum(self.uniform[axis][axis] for axis in range(3))
        moved = [((1 + poisson) * dot(tuple(self.uniform[i]), at) - poisson * trace * at[i]) / young for i in range(3)]

        curvature = self.bending / young
        x, y, z = at[0], at[1] - self.block.size[1] / 2, at[2]
        moved[0] += curvature * x * y
        moved[1] -= curvature * (x * x + poisson * (y * y - z * z)) / 2
        moved[2] -= curvature * poisson * y * z
        return self.turned(tuple(moved))

    def nodal_forces(self, face: Face, tractions: list[Vector]) -> dict[Dof, float]:
        """The consistent forces of a traction that is linear between its values at a face's corners."""
        count = len(face.corners)
        weights: list[list[float]] = []
        if count == 4:
            weights = quadrilateral_weights([self.block.nodes[node] for node in face.corners], self.quadratic)
        elif self.quadratic:
            own, other = (1 / 6, 0.0) if count == 2 else (1 / 30, -1 / 60)
            weights += [[own if i == j else other for j in range(count)] for i in range(count)]
            for edge in EDGES["triangle"][: 1 if count == 2 else 3]:
                weights.append([1 / 3 if count == 2 else (1 + (j in edge)) / 15 for j in range(count)])
        else:
            weights += [[(1 + (i == j)) / (count * (count + 1)) for j in range(count)] for i in range(count)]

        area = 1.0 if count == 4 else self.block.measure(face) * self.thickness
        forces = {}
        for node, row in zip(self.block.face_nodes(face, self.quadratic), weights, strict=True):
            force = self.turned(tuple(area * dot(tuple(row), values) for values in zip(*tractions, strict=True)))
            forces.update({(node, axis): force[axis] for axis in range(self.dimension)})
        return forces


def quadrilateral_weights(corners: list[Vector], quadratic: bool) -> list[list[float]]:
    """For each node of a flat face, the force on it of a unit traction at each corner."""
    weights = [[0.0] * 4 for _ in range(8 if quadratic else 4)]
    for (s, first), (t, second) in itertools.product(GAUSS, GAUSS):
        linear = [(1 + s * a) * (1 + t * b) / 4 for a, b in SQUARE]
        slopes = [tuple(a * (1 + t * b) / 4 for a, b in SQUARE), tuple(b * (1 + s * a) / 4 for a, b in SQUARE)]
        tangents = [tuple(dot(slope, values) for values in zip(*corners, strict=True)) for slope in slopes]
        values = linear
        if quadratic:
            middles = [(1 - s * s) * (1 - t), (1 + s) * (1 - t * t), (1 - s * s) * (1 + t), (1 - s) * (1 - t * t)]
            values = [linear[i] - (middles[i] + middles[i - 1]) / 4 for i in range(4)] + [own / 2 for own in middles]
        for row, value in zip(weights, values, strict=True):
            for corner in range(4):
                row[corner] += first * second * math.hypot(*cross(*tangents)) * value * linear[corner]
    return weights


@dataclass
class Conditions:
    # For each set, its nodes and the axes along which they are given the exact displacement.
    held: dict[str, tuple[list[int], list[int]]] = field(default_factory=dict)
    pressures: list[tuple[str, list[Face], float]] = field(default_factory=list)
    forces: dict[Dof, float] = field(default_factory=lambda: defaultdict(float))
    # The forces that the pressures come to.
    pressure_forces: dict[Dof, float] = field(default_factory=lambda: defaultdict(float))


def make_problem(random: Random) -> Problem:
    shapes = random.choice(SHAPES)
    dimension = 3 if shapes[0] in SOLIDS else 2
    state = random.choice(["tension", "normal", "general", "general", "layers", "bending", "bending"])
    # A layer keeps its plane, and a quadrilateral holds a quadratic field only as a parallelogram. The wedges of
    # CalculiX have too few points to hold even a uniform stress unless they are prisms.
    has_quadrilaterals = not set(shapes) <= {"triangle", "tetrahedron"}
    is_regular = "wedge" in shapes or (state == "bending" and has_quadrilaterals)
    wander = [] if is_regular else [0, 2] if state == "layers" else [0, 1, 2]
    problem = Problem(
        block=make_block(random, shapes, 2 if state in ("bending", "layers") else 1, wander),
        dimension=dimension,
        quadratic=random.random() < 0.4,
        plane_strain=dimension == 2 and random.random() < 0.5,
        thickness=1.0 if dimension == 3 else random.choice([0.5, 1.0, 2.0]),
        young=random.choice([70e3, 110e3, 205e3]),
        poisson=random.choice([0.0, 0.25, 0.3, 0.34]),
    )

    if state == "bending":
        problem.bending = random.uniform(100, 300) / problem.block.size[1]
        problem.uniform[0][0] = random.choice([0.0, 40.0])
        # CalculiX solves a plane element as a solid, which is in plane stress only if it is thin.
        problem.thickness = 0.1 if dimension == 2 else 1.0
    else:
        problem.uniform[0][0] = random.choice([-1, 1]) * random.uniform(50, 200)
    if state == "layers":
        problem.contrast = 1.7
    for i in range(dimension):
        for j in range(max(i, 1), dimension):
            if state == "general" or (state == "normal" and i == j):
                problem.uniform[i][j] = problem.uniform[j][i] = random.uniform(-100, 100)

    if random.random() < 0.4:
        angle, tilt = random.uniform(0, 2 * math.pi), random.uniform(0, 1) if dimension == 3 else 0.0
        first = (math.cos(angle) * math.cos(tilt), math.sin(angle) * math.cos(tilt), math.sin(tilt))
        second = (-math.sin(angle), math.cos(angle), 0.0)
        problem.axes = [first, second, cross(first, second)]
    if random.random() < 0.5:
        problem.origin = tuple(random.uniform(-200, 200) if axis < dimension else 0.0 for axis in range(3))
    return problem


def make_conditions(random: Random, problem: Problem) -> Conditions:
    """Holds some sides and corners. Each side takes its traction as nodal forces, or its normal part as a pressure."""
    block, dimension = problem.block, problem.dimension
    axes = list(range(dimension))
    conditions = Conditions()
    for axis in [None, *axes[:-1]]:
        conditions.held["ORIGIN" if axis is None else f"CORNER{axis}"] = ([block.corner(axis)], axes)

    # Linear elements cannot be given the displacements of bending, but for the plane section at x = 0.
    is_bent = problem.bending != 0
    is_aligned = problem.axes[0][0] == 1
    for axis in axes:
        for end in (0, 1):
            name, faces = SIDES[axis][end], block.side(axis, end)
            held = random.choice([[], [], [axis], [axis], axes] if end == 0 else [[], [], [], [], [axis]])
            if is_bent:
                held = [0] if held and name == "LEFT" and is_aligned else []
            if held:
                nodes = sorted({node for face in faces for node in block.face_nodes(face, problem.quadratic)})
                conditions.held[name] = (nodes, held)

            is_even = problem.contrast == 1 and not is_bent
            pressure = -problem.uniform[axis][axis] if is_even and random.random() < 0.4 else 0.0
            if pressure:
                conditions.pressures.append((name, faces, pressure))
            push = tuple(pressure * (1 - 2 * end) * (own == axis) for own in range(3))
            for face in faces:
                whole = [problem.traction(face.element, block.nodes[node], axis, end) for node in face.corners]
                rest = [tuple(a - b for a, b in zip(traction, push, strict=True)) for traction in whole]
                for dof, force in problem.nodal_forces(face, rest).items():
                    conditions.forces[dof] += force
                for dof, force in problem.nodal_forces(face, [push] * len(rest)).items():
                    conditions.pressure_forces[dof] += force

    # People leave out the forces that a support takes, and those that are zero.
    if random.random() < 0.7:
        for nodes, held in conditions.held.values():
            conditions.forces.update({(node, axis): 0.0 for node in nodes for axis in held})
    if random.random() < 0.8:
        conditions.forces = {dof: force for dof, force in conditions.forces.items() if abs(force) > 1e-9}
    return conditions
