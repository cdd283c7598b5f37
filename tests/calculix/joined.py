"""A block that is clamped on the left, with a random choice of joints, body loads and steps. Units are mm and N."""

from collections.abc import Callable
from random import Random

from blocks import Vector, make_block, mean
from writing import line

YOUNG = 200e3
# The first of the nodes and elements that are not the block's.
EXTRA = 90_000
FINE_STEPS = "\n0.01, 1., 1e-5, 0.01\n*CONTROLS, PARAMETERS=FIELD\n1e-6, 1e-6"
# A load in a step, given a factor.
Load = Callable[[float], str]


class JoinedDeck:
    def __init__(self, random: Random) -> None:
        self.random = random
        self.element = random.choice(["C3D10", "C3D10", "C3D10", "CPE6", "CAX6"])
        self.dimension = 3 if self.element == "C3D10" else 2
        self.shape = "tetrahedron" if self.dimension == 3 else "triangle"
        self.block = make_block(random, [self.shape], 2, [1, 2])
        self.origin = (20.0, -7.0, 3.0 if self.dimension == 3 else 0.0)
        self.nodes = {node: self.position(at) for node, at in self.block.nodes.items()}
        self.probes = dict(self.nodes)
        self.elements = {own.number: self.block.with_middles(own.corners, self.shape) for own in self.block.elements}
        # The keywords that it tries, the cards before its steps, and those of its material.
        self.cards: list[str] = []
        self.model: list[str] = []
        self.metal = f"*ELASTIC\n{YOUNG}, 0.3\n*DENSITY\n7.8e-9\n*EXPANSION, ZERO=20.\n1.2e-5"
        self.loads: list[Load] = []

        ends = [self.pressure, self.equations, self.pulled]
        extras = [self.gravity, self.spin, self.heat]
        if self.element == "C3D10":
            ends += [self.rigid_body, self.coupling, self.coupling, self.dcoup, self.transform, self.transform]
            extras += [self.springs, self.tie, self.initial_stress, self.mpc]
        random.choice(ends)()
        for extra in random.sample(extras, random.randrange(3)):
            extra()
        if set(self.cards) <= {"DLOAD", "BOUNDARY", "EQUATION", "TRANSFORM", "SPRING"} and random.random() < 0.7:
            self.plastic()
        self.text = "\n".join([*self.mesh(), *self.model, *self.steps(), ""])

    def position(self, at: Vector) -> Vector:
        return tuple(round(a + b, 7) for a, b in zip(at, self.origin, strict=True))

    def side(self, axis: int, end: int) -> list[int]:
        return sorted({node for face in self.block.side(axis, end) for node in self.block.face_nodes(face, True)})

    def faces(self, axis: int, end: int) -> str:
        return "\n".join(line(face.element.number, f"S{face.number}") for face in self.block.side(axis, end))

    def point(self) -> int:
        """A new node, a little beyond the right side."""
        node = EXTRA + len(self.model)
        x, y, z = mean(self.nodes[own] for own in self.side(0, 1))
        self.model.append(f"*NODE\n{line(node, x + 3, y + 1, z)}")
        return node

    def force(self, node: int | str, axes: range, size: float) -> None:
        values = [self.random.uniform(-size, size) for _ in axes]
        rows = list(zip(axes, values, strict=True))
        self.loads.append(lambda f: "*CLOAD{}\n" + "\n".join(line(node, axis, f * value) for axis, value in rows))

    def mesh(self) -> list[str]:
        cards = ["*NODE, NSET=NALL", *(line(node, *at) for node, at in self.nodes.items())]
        cards += [f"*ELEMENT, TYPE={self.element}, ELSET=EALL", *(line(k, *own) for k, own in self.elements.items())]
        for name, nodes in [("LEFT", self.side(0, 0)), ("RIGHT", self.side(0, 1))]:
            cards += [f"*NSET, NSET={name}", *map(str, nodes)]
        cards += [f"*SURFACE, NAME=END\n{self.faces(0, 1)}", f"*MATERIAL, NAME=STEEL\n{self.metal}"]
        cards += ["*SOLID SECTION, ELSET=EALL, MATERIAL=STEEL" + ("\n2." if self.element == "CPE6" else "")]
        return [*cards, "*AMPLITUDE, NAME=WAVE\n0., 0., 0.5, 1.1, 1., 0.7", f"*BOUNDARY\nLEFT, 1, {self.dimension}"]

    def steps(self) -> list[str]:
        """A load that a step leaves out stays as it was."""
        cards, count = [], self.random.choice([1, 1, 2, 3])
        self.cards += ["STEP"] * (count > 1)
        # CalculiX takes large displacements into account for an *MPC, and has no amplitude for a distributed force.
        size, may_wave = 0.01 if "MPC" in self.cards else 1.0, "DISTRIBUTING" not in self.cards
        for step in range(count):
            cards.append("*STEP, INC=1000\n*STATIC" + (FINE_STEPS if "PLASTIC" in self.cards else ""))
            for load in self.loads:
                is_wave = may_wave and step == 0 and "TEMPERATURE" not in load(1) and self.random.random() < 0.15
                self.cards += ["AMPLITUDE"] * is_wave
                if step == 0 or self.random.random() < 0.7:
                    factor = 1.0 if step == 0 else self.random.uniform(-1, 1)
                    cards.append(load(size * factor).format(", AMPLITUDE=WAVE" if is_wave else ""))
            cards.append("*NODE PRINT, NSET=NALL, GLOBAL=YES, FREQUENCY=1000\nU\n*END STEP")
        return cards

    def pressure(self) -> None:
        self.cards.append("DLOAD")
        self.loads.append(lambda f: "*DSLOAD{}\n" + line("END", "P", -320 * f))

    def pulled(self) -> None:
        self.cards.append("BOUNDARY")
        self.loads.append(lambda f: "*BOUNDARY{}\n" + line("RIGHT", 1, 1, 2e-3 * self.block.size[0] * f))

    def equations(self) -> None:
        """The right side follows a point along x, each node by its own share."""
        self.cards.append("EQUATION")
        point = self.point()
        for node in self.side(0, 1):
            share = 1 + 0.01 * self.block.nodes[node][1]
            self.model.append(f"*EQUATION\n2\n{line(node, 1, 2.0, point, 1, -2 * share)}")
        self.loads.append(lambda f: "*BOUNDARY{}\n" + line(point, 1, 1, 2e-3 * self.block.size[0] * f))

    def rigid_body(self) -> None:
        self.cards.append("RIGID BODY")
        point, rotation = self.point(), self.point()
        self.model.append(f"*RIGID BODY, NSET=RIGHT, REF NODE={point}, ROT NODE={rotation}")
        self.force(point, range(1, 4), 1e3)
        if self.random.random() < 0.5:
            self.force(rotation, range(1, 4), 1e4)
        else:
            self.loads.append(lambda f: "*BOUNDARY{}\n" + line(rotation, 1, 1, 1e-4 * f))

    def coupling(self) -> None:
        kind, point = self.random.choice(["KINEMATIC", "DISTRIBUTING"]), self.point()
        self.cards.append(kind)
        last = 3 if kind == "KINEMATIC" else 6
        self.model.append(f"*COUPLING, REF NODE={point}, SURFACE=END, CONSTRAINT NAME=C\n*{kind}\n1, {last}")
        # In CalculiX a new moment on the point also takes away its old force, so the two are given together.
        self.force(point, range(1, last + 1), 3e3)

    def dcoup(self) -> None:
        self.cards.append("DISTRIBUTING COUPLING")
        point = self.point()
        self.model.append(f"*ELEMENT, TYPE=DCOUP3D, ELSET=COUPLED\n{EXTRA}, {point}")
        rows = [line(node, self.random.uniform(1, 2)) for node in self.side(0, 1)]
        self.model.append("\n".join(["*DISTRIBUTING COUPLING, ELSET=COUPLED", *rows]))
        self.force(point, range(1, 4), 1e3)

    def transform(self) -> None:
        """The right side slides and is loaded in axes of its own."""
        self.cards.append("TRANSFORM")
        ends = [self.random.uniform(-9, 9) for _ in range(6)]
        self.model.append(f"*TRANSFORM, NSET=RIGHT, TYPE={self.random.choice('RC')}\n{line(*ends)}")
        self.loads.append(lambda f: "*BOUNDARY{}\n" + line("RIGHT", 2, 2, 0.02 * f))
        self.force("RIGHT", range(1, 4, 2), 100)

    def gravity(self) -> None:
        self.cards.append("GRAV")
        way = (0.0, -1.0, 0.0) if self.element == "CAX6" else (0.6, -0.8, 0.0)
        self.loads.append(lambda f: "*DLOAD{}\n" + line("EALL", "GRAV", 1e8 * f, *way))

    def spin(self) -> None:
        self.cards.append("CENTRIF")
        axis = (0.0, 0.0, 0.0, 0.0, 1.0, 0.0) if self.element == "CAX6" else (1.0, 2.0, 0.0, 0.0, 0.0, 1.0)
        self.loads.append(lambda f: "*DLOAD{}\n" + line("EALL", "CENTRIF", 1e7 * abs(f), *axis))

    def heat(self) -> None:
        self.cards.append("TEMPERATURE")
        self.model.append("*INITIAL CONDITIONS, TYPE=TEMPERATURE\nNALL, 35.")
        slope = self.random.uniform(-4, 4)

        def load(factor: float) -> str:
            rows = (line(node, 35 + factor * (40 + slope * at[1])) for node, at in self.nodes.items())
            return "\n".join(["*TEMPERATURE", *rows])

        self.loads.append(load)

    def inner_corners(self) -> list[int]:
        """The corners on neither end."""
        corners = {node for element in self.block.elements for node in element.corners}
        return sorted(corners - {*self.side(0, 0), *self.side(0, 1)})

    def springs(self) -> None:
        self.cards.append("SPRING")
        a, b, c = self.random.sample(self.inner_corners(), 3)
        kinds = [("SPRING1", [a], "2"), ("SPRING2", [b, c], "1, 3"), ("SPRINGA", [a, c], "")]
        for number, (kind, nodes, axes) in enumerate(kinds, EXTRA + 1):
            self.model.append(f"*ELEMENT, TYPE={kind}, ELSET=E{kind}\n{line(number, *nodes)}")
            self.model.append(f"*SPRING, ELSET=E{kind}\n{axes}\n{self.random.uniform(1, 9) * YOUNG:.1f}")

    def mpc(self) -> None:
        self.cards.append("MPC")
        self.model.append(f"*MPC\n{line('BEAM', *self.random.sample(self.inner_corners(), 2))}")

    def tie(self) -> None:
        """A smaller block of another mesh is tied on top, and pressed."""
        self.cards.append("TIE")
        other, (length, height, depth), first = (
            make_block(self.random, [self.shape], 1, []),
            self.block.size,
            EXTRA // 2,
        )
        for node, at in other.nodes.items():
            x, y, z = (value / size for value, size in zip(at, other.size, strict=True))
            self.nodes[first + node] = self.position(
                (length * (0.3 + 0.4 * x), height + 5 * y, depth * (0.1 + 0.7 * z))
            )
        self.probes |= {first + node: self.nodes[first + node] for node, at in other.nodes.items() if at[1] > 0}
        self.probes = {node: at for node, at in self.probes.items() if node not in self.side(1, 1)}
        for element in other.elements:
            nodes = other.with_middles(element.corners, self.shape)
            self.elements[first + element.number] = [first + node for node in nodes]
        for name, end in [("FOOT", 0), ("HEAD", 1)]:
            rows = (line(first + face.element.number, f"S{face.number}") for face in other.side(1, end))
            self.model.append("\n".join([f"*SURFACE, NAME={name}", *rows]))
        self.model.append(
            f"*SURFACE, NAME=TOP\n{self.faces(1, 1)}\n*TIE, NAME=GLUE, POSITION TOLERANCE=0.01\nFOOT, TOP"
        )
        self.loads.append(lambda f: "*DSLOAD{}\n" + line("HEAD", "P", 100 * f))

    def initial_stress(self) -> None:
        self.cards.append("INITIAL CONDITIONS")
        rows = []
        for element in self.block.elements:
            stress = [self.random.uniform(-100, 100) for _ in range(6)]
            rows += [line(element.number, point, *stress) for point in range(1, 5)]
        self.model.append("\n".join(["*INITIAL CONDITIONS, TYPE=STRESS", *rows]))

    def plastic(self) -> None:
        """Isotropic hardening, after a plateau."""
        self.cards.append("PLASTIC")
        self.metal += "\n*PLASTIC\n250., 0.\n250., 0.0005\n400., 0.004\n900., 0.1"
