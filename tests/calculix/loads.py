"""Checks heat, spin, axisymmetry and residual stress against CalculiX on exported decks, and K from its stresses.

Needs `ccx` (Debian's calculix-ccx). Usage: loads.py [KARB]
"""

import csv
import json
import math
import re
import subprocess
import sys
import tempfile
from pathlib import Path

STEEL = 'material = { young = 200000, poisson = 0.3, expansion = 1.2e-5, density = "7850 kg/m^3" }\n'
QUARTER_RING = """
specimen.kind = "outline"
specimen.points = [[40, 0], { at = [100, 0], through = [60, 80] }, [0, 100], { at = [0, 40], through = [24, 32] }]
specimen.thickness = THICKNESS
"""
PLANE = (
    QUARTER_RING.replace("THICKNESS", "0.5") + 'support = [{ on = "left", fix = "x" }, { on = "bottom", fix = "y" }]\n'
)
SOLID = (
    QUARTER_RING.replace("THICKNESS", "20")
    + 'analysis = { space = "3d", refinement = 2.5 }\n'
    + 'support = [{ on = "left", fix = "x" }, { on = "bottom", fix = "y" }, { on = "back", fix = "z" }]\n'
)
HUB = """
specimen.kind = "outline"
specimen.points = [[20, 0], [100, 0], [100, 6], { at = [50, 6], through = [38, 12] }, [32, 24], [20, 24]]
analysis.space = "axisymmetric"
support = [{ on = "bottom", fix = "y" }]
"""
STRAIN = 'analysis.space = "plane-strain"\n'
HEAT = 'load.apply = [{ temperature.formula = "(x^2 + y^2)/50 + x/2" }]\n'
RESIDUAL = 'residual_stress = { xx.formula = "y - 50", yy.formula = "100 - x*y/40", xy = 20 }\n'
SPEED = 1000.0
# Each model, with the axis about which it spins.
CASES = {
    "heat, plane stress": (PLANE + HEAT, None),
    "heat, plane strain": (PLANE + STRAIN + HEAT, None),
    "heat, solid": (SOLID + HEAT, None),
    "heat, axisymmetric": (HUB + HEAT, None),
    "spin, plane stress": (PLANE, [0, 0, 1]),
    "spin, solid": (SOLID, [0, 0, 1]),
    "spin, axisymmetric": (HUB, [0, 1, 0]),
    "forces, axisymmetric": (
        HUB + 'load.apply = [{ on = "left", pressure = 50 }, { on = "right", force = [0, 2e4] }]',
        None,
    ),
    "residual stress, plane strain": (PLANE + STRAIN + RESIDUAL, None),
    "residual stress, axisymmetric": (HUB + RESIDUAL, None),
    "residual stress, solid": (SOLID + RESIDUAL.replace("xy = 20", "xy = 20, yz = 30"), None),
}
PROBES = 40
TOLERANCE = 0.005

HOLED_PLATE = """
specimen.kind = "outline"
specimen.thickness = 4
specimen.points = [[-30, -50], [30, -50], [30, 50], [-30, 50]]
specimen.holes = [{ centre = [0, 0], diameter = 12 }]
"""
PULLED = 'load.apply = [{ on = ["top", "bottom"], pressure = -100 }]\n'
K_TOLERANCE = 0.02

Nodal = dict[int, list[float]]


def run(folder: Path, *command: str | Path) -> None:
    subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL, timeout=600)


def block(results: str, heading: str) -> Nodal:
    """The rows of the last block of an .frd file that starts with a heading."""
    lines = results.rsplit(heading, 1)[1].split("\n -3")[0].splitlines()
    rows = (line for line in lines if line.startswith(" -1"))
    return {int(row[3:13]): [float(row[at : at + 12]) for at in range(13, len(row.rstrip()), 12)] for row in rows}


def with_own_spin(deck: str, axis: list[int]) -> str:
    """The deck with CalculiX's centrifugal load in place of karb's nodal forces."""
    deck = re.sub(r"(\*ELASTIC\n.*\n)", r"\1*DENSITY\n7.85e-9\n", deck)
    spin = f"*DLOAD\nEALL, CENTRIF, {SPEED**2}, 0, 0, 0, {', '.join(map(str, axis))}\n"
    return re.sub(r"\*CLOAD\n[^*]*", lambda _: spin, deck)


def worst_error(found: list[list[float]], expected: list[list[float]]) -> float:
    """The largest difference of any component, over the largest component."""
    pairs = [pair for rows in zip(found, expected, strict=True) for pair in zip(*rows, strict=True)]
    return max(abs(a - b) for a, b in pairs) / max(abs(b) for _, b in pairs)


def compare(karb: Path, folder: Path, model: str, axis: list[int] | None) -> list[float]:
    """The errors of the displacement and of the stress, at nodes throughout the part."""
    if axis:
        model += f'load.apply = [{{ spin = {{ speed = "{SPEED} rad/s", axis = {axis} }} }}]\n'
    (folder / "model.toml").write_text(STEEL + model)
    run(folder, karb, "export", "model.toml", "-o", "part.inp")
    deck = (folder / "part.inp").read_text().replace("*NODE FILE,", "*NODE FILE, OUTPUT=2D,")
    (folder / "part.inp").write_text(with_own_spin(deck, axis) if axis else deck)
    run(folder, "ccx", "part")

    results = (folder / "part.frd").read_text()
    places, moved, stressed = (block(results, heading) for heading in ["\n    2C", " -4  DISP", " -4  STRESS"])
    nodes = sorted(stressed)[:: len(stressed) // PROBES]
    dimension = 3 if '"3d"' in model else 2
    probes = ", ".join(f"{{ at = {places[node][:dimension]} }}" for node in nodes)
    (folder / "model.toml").write_text(f"probe = [{probes}]\n{STEEL}{model}")
    run(folder, karb, "run", "model.toml", "-o", "results")
    own = json.loads((folder / "results/summary.json").read_text())["probes"]
    return [
        worst_error(
            [probe["displacement_mm"][:dimension] for probe in own], [moved[node][:dimension] for node in nodes]
        ),
        worst_error([probe["stress_mpa"] for probe in own], [stressed[node] for node in nodes]),
    ]


def intensities(karb: Path, folder: Path, name: str, model: str) -> list[float]:
    (folder / f"{name}.toml").write_text(model)
    run(folder, karb, "run", f"{name}.toml", "-o", name)
    table = folder / name / ("front.csv" if '"3d"' in model else "steps.csv")
    with table.open() as rows:
        return [float(row["k1_mpa_sqrt_m"]) for row in csv.DictReader(rows) if row.get("reliable") != "false"]


def from_stresses(karb: Path, folder: Path, space: str, crack: str) -> float:
    """The error of K from the stresses that CalculiX finds in the uncracked plate, against K from the load itself."""
    plate = f'{HOLED_PLATE}{STEEL}analysis.space = "{space}"\n'
    (folder / "plain.toml").write_text(plate + PULLED + "analysis.refinement = 1.5")
    run(folder, karb, "export", "plain.toml", "-o", "plain.inp")
    run(folder, "ccx", "plain")
    imported = intensities(karb, folder, "imported", f'{plate}{crack}\nload.apply = [{{ stress.file = "plain.frd" }}]')
    own = intensities(karb, folder, "own", f"{plate}{crack}\n{PULLED}")
    # The two fronts may have other points, but their extremes are the same.
    return max(abs(pick(imported) / pick(own) - 1) for pick in (min, max))


def main() -> None:
    karb = Path(sys.argv[1]).resolve() if sys.argv[1:] else Path(__file__).resolve().parents[2] / "target/release/karb"
    failed = []
    for name, (model, axis) in CASES.items():
        with tempfile.TemporaryDirectory() as folder:
            errors = compare(karb, Path(folder), model, axis)
        print(f"{name}: displacements differ by {errors[0]:.3%}, and stresses by {errors[1]:.3%}")
        failed += [name] * (not all(math.isfinite(error) and error <= TOLERANCE for error in errors))

    cracks = {
        "plane-strain": "crack.path = [[6, 0], [8, 0.5]]",
        "3d": "crack.flaw = [{ centre = [6, 0, 2], normal = [0, 1, 0], radius = 1.5 }]",
    }
    for space, crack in cracks.items():
        with tempfile.TemporaryDirectory() as folder:
            error = from_stresses(karb, Path(folder), space, crack)
        print(f"K from an .frd file, {space}: it differs by {error:.3%}")
        failed += [space] * (not error <= K_TOLERANCE)
    if failed:
        raise SystemExit(f"too far apart: {failed}")


if __name__ == "__main__":
    main()
