"""One problem as a deck, in any of the ways in which people and programs write them."""

from collections import defaultdict
from dataclasses import dataclass, field
from random import Random

from problems import Conditions, Problem

POUND = 4.4482216152605


@dataclass
class Units:
    """The keys of a model's [specimen], and the mm and N in the units that they name."""

    keys: str
    length: float
    force: float

    @property
    def stress(self) -> float:
        return self.force / self.length**2


UNITS = [
    *[Units("", 1, 1)] * 4,
    Units('unit = "m"', 1000, 1),
    Units('unit = "in"', 25.4, POUND),
    Units('unit = "ft"', 304.8, POUND),
    Units('unit = "in"\nforce_unit = "kip"', 25.4, 1000 * POUND),
]
# Cards that change the answer, each with the word by which karb must refuse it.
UNSUPPORTED = {
    "NEWTON": "*DLOAD\nEALL, NEWTON",
    "MODEL CHANGE": "*MODEL CHANGE, TYPE=ELEMENT, REMOVE\n1",
    "FIXED": "*BOUNDARY, FIXED\nORIGIN, 1, 1",
}


@dataclass
class Writer:
    random: Random
    problem: Problem
    units: Units
    # Cards that CalculiX reads before all others. Each list keeps its order, but goes anywhere.
    anywhere: list[list[str]] = field(default_factory=list)
    model: list[str] = field(default_factory=list)
    step: list[str] = field(default_factory=list)
    # For each name under which karb reports a reaction, what it holds.
    held: dict[str, set[tuple[int, int]]] = field(default_factory=lambda: defaultdict(set))
    unsupported: str | None = None

    def chance(self, share: float) -> bool:
        return self.random.random() < share

    def write(self, conditions: Conditions) -> str:
        self.mesh()
        self.materials()
        self.supports(conditions)
        self.pressures(conditions)
        self.forces(conditions)
        if self.chance(0.03):
            self.unsupported = self.random.choice(list(UNSUPPORTED))
            self.step.append(UNSUPPORTED[self.unsupported])
        if self.chance(0.2):
            self.model.append("*INITIAL CONDITIONS, TYPE=TEMPERATURE\nNALL, 293.")

        self.random.shuffle(self.anywhere)
        for cards in self.anywhere:
            place = self.random.randint(0, len(self.model))
            self.model[place:place] = ["\n".join(cards)]
        output = "*NODE PRINT, NSET=NALL\nU, RF\n*EL PRINT, ELSET=EALL\nS"
        ramp = "*AMPLITUDE, NAME=RAMP\n0., 0., 1., 1."
        text = "\n".join(["*HEADING\nA block", ramp, *self.model, "*STEP\n*STATIC", *self.step, output, "*END STEP\n"])
        if self.chance(0.2):
            text = text.replace(", ", ",").replace("\n*", "\n** a comment\n*")
        return text.lower() if self.chance(0.2) else text

    def mesh(self) -> None:
        problem, block = self.problem, self.problem.block
        elements = defaultdict(list)
        used = set()
        for element in block.elements:
            nodes = block.with_middles(element.corners, element.shape) if problem.quadratic else element.corners
            family = "C3D" if problem.dimension == 3 else "CPE" if problem.plane_strain else "CPS"
            elements[f"{family}{len(nodes)}"].append(
                ",\n".join(line(*own) for own in [(element.number, *nodes[:15]), nodes[15:]] if own)
            )
            used.update(nodes)
        for name, rows in elements.items():
            self.anywhere.append([f"*ELEMENT, TYPE={name}, ELSET=EALL", *rows])

        rows = []
        for node in sorted(used):
            at = problem.position(block.nodes[node])[: problem.dimension]
            rows.append(line(node, *(value / self.units.length for value in at)))
        misplaced = ["*NODE", line(min(used), 1.0, 2.0)] if self.chance(0.2) else []
        self.anywhere.append([*misplaced, "*NODE, NSET=NALL", *rows])

    def materials(self) -> None:
        problem = self.problem
        thickness = "" if problem.dimension == 3 else "\n" + line(problem.thickness / self.units.length)
        for name, young in [("METAL", problem.young), ("OTHER", problem.young * 1.7), ("UNUSED", 50e3)]:
            card = f"*MATERIAL, NAME={name}\n*ELASTIC\n{line(young / self.units.stress, problem.poisson)}"
            card += "\n*DENSITY\n7.8e-9\n*EXPANSION\n1.2e-5" if self.chance(0.3) else ""
            self.anywhere += [[card]] * (2 if self.chance(0.1) else 1)

        # Of two sections on an element the later holds.
        sections = [("EALL", "UNUSED")] if self.chance(0.2) else []
        sections.append(("EALL", "METAL"))
        if problem.contrast != 1:
            # This element set shares its name with a node set.
            self.define("ELSET", "ORIGIN", [element.number for element in problem.block.elements if element.layer])
            sections.append(("ORIGIN", "OTHER"))
        self.anywhere.append([f"*SOLID SECTION, ELSET={on}, MATERIAL={name}{thickness}" for on, name in sections])

    def define(self, kind: str, name: str, members: list[int]) -> None:
        """A set in one card, in several that lie anywhere, by ranges, or as a set of sets."""
        head, rows = f"*{kind}, {kind}={name}", [str(member) for member in members]
        way = self.random.randrange(4) if len(members) > 1 else 0
        if way == 0:
            self.anywhere.append([head, *rows])
        elif way == 1:
            self.anywhere += [[head, *rows[::2]], [head, *rows[1::2]]]
        elif way == 2:
            self.anywhere.append([head + ", GENERATE", line(*sorted(members[:2]), abs(members[1] - members[0]))])
            self.anywhere += [[head, row] for row in rows[2:]]
        else:
            self.anywhere.append([head + "A", *rows[1:], head, f"{name}A, {rows[0]}"])

    def supports(self, conditions: Conditions) -> None:
        cards = []
        for name, (nodes, axes) in conditions.held.items():
            self.define("NSET", name, nodes)
            for axis in axes:
                values = [round(self.problem.displacement(node)[axis], 13) / self.units.length for node in nodes]
                if len(set(values)) == 1:
                    rows = [line(name, axis + 1, axis + 1, *([values[0]] if values[0] else []))]
                else:
                    rows = [line(node, axis + 1, axis + 1, value) for node, value in zip(nodes, values, strict=True)]
                self.held[name if len(rows) == 1 else "nodes"].update((node, axis) for node in nodes)
                cards.append((any(values), "\n".join(["*BOUNDARY", *rows])))

        # OP=NEW on the step's first card drops what the model holds.
        is_renewed = self.chance(0.2)
        if is_renewed:
            self.model.append("*BOUNDARY\nNALL, 1, 1")
            self.step.append("*BOUNDARY, OP=NEW")
        if self.chance(0.2):
            self.step.append("*BOUNDARY\nORIGIN, 1, 1, 0.5")
        for moves, card in cards:
            is_in_step = moves or is_renewed or "ORIGIN" in card or self.chance(0.3)
            (self.step if is_in_step else self.model).extend([card] * (2 if self.chance(0.1) else 1))

    def pressures(self, conditions: Conditions) -> None:
        for name, faces, pressure in conditions.pressures:
            # The surface shares its name with a node set. CalculiX would mistake an element set for it.
            by_face = defaultdict(list)
            for face in faces:
                by_face[face.number].append(face.element.number)
            names = {number: f"{name}{number}" for number in by_face}
            for number, elements in by_face.items():
                self.define("ELSET", names[number], elements)
            self.anywhere.append([f"*SURFACE, NAME={name}", *(f"{names[number]}, S{number}" for number in by_face)])

            shares = self.random.choice([[1.0], [1.0], [0.5, 0.5], [1.25, -0.25]])
            for share in shares:
                value = share * pressure / self.units.stress
                ways = [
                    ("*DSLOAD", [line(name, "P", value)]),
                    ("*DLOAD", [line(names[number], f"P{number}", value) for number in by_face]),
                    ("*DLOAD", [line(face.element.number, f"P{face.number}", value) for face in faces]),
                ]
                self.load(*self.random.choice(ways), may_ramp=len(shares) == 1)

    def forces(self, conditions: Conditions) -> None:
        alike = defaultdict(list)
        for (node, axis), force in conditions.forces.items():
            alike[axis, float(f"{force / self.units.force:.8g}")].append(node)

        shares = self.random.choice([[1.0], [1.0], [0.5, 0.5]])
        for share in shares:
            rows = []
            for index, ((axis, force), nodes) in enumerate(alike.items()):
                if len(nodes) > 1 and len(shares) == 1:
                    self.define("NSET", f"LOADED{index}", nodes)
                    rows.append(line(f"LOADED{index}", axis + 1, force))
                else:
                    rows += [line(node, axis + 1, share * force) for node in nodes]
            self.random.shuffle(rows)
            if rows:
                self.load("*CLOAD", rows, may_ramp=len(shares) == 1)

    def load(self, keyword: str, rows: list[str], may_ramp: bool) -> None:
        keyword += self.random.choice(["", "", ", OP=NEW", ", OP=MOD"])
        keyword += ", AMPLITUDE=RAMP" if may_ramp and self.chance(0.15) else ""
        self.step.append("\n".join([keyword, *rows]))


def line(*fields: float | str) -> str:
    """CalculiX reads at most 20 characters of a number."""
    return ", ".join(f"{value:.10g}" if isinstance(value, float) else str(value) for value in fields)
