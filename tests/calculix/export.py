"""Checks that CalculiX finds the stresses of exported plastic cycles that are known by hand.

Needs `ccx` (Debian's calculix-ccx). Usage: export.py [KARB]
"""

import math
import subprocess
import sys
import tempfile
from pathlib import Path

MODEL = """
specimen = { kind = "outline", thickness = 1, points = [[0, 0], [20, 0], [20, 10], [0, 10]] }
material = { young = 200000, poisson = 0.3, curve = CURVE }
analysis.refinement = 0.25
support = [{ on = "edge4", fix = "x" }, { on = "edge1", fix = "y" }]
load = { ratio = 0, given_as = "maximum", apply = [{ on = "edge2", displacement = { x = 0.23 } }] }
"""
# A strain of 0.0115 is 300 MPa. Taken back, it is elastic for 400 MPa, and then follows the tangent modulus.
TANGENT = 1 / (1 / 200_000 + 1 / 10_000)
EXPECTED = [300.0, 300 - 400 - TANGENT * (0.0115 - 400 / 200_000)]


def stresses(results: str) -> list[float]:
    """σ_xx at the first node of each step, from an .frd file."""
    blocks = results.split(" -4  STRESS")[1:]
    return [float(next(line for line in block.splitlines() if line.startswith(" -1"))[13:25]) for block in blocks]


def check(karb: Path, curve: str, expected: list[float]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "model.toml").write_text(MODEL.replace("CURVE", curve))
        subprocess.run([karb, "export", "model.toml", "-o", "plate.inp"], cwd=folder, check=True)
        subprocess.run(["ccx", "plate"], cwd=folder, check=True, stdout=subprocess.DEVNULL)
        found = stresses(Path(folder, "plate.frd").read_text())[: len(expected)]

    print(f"CalculiX gives {found} MPa for the curve {curve}")
    if not all(math.isclose(a, b, rel_tol=1e-3) for a, b in zip(found, expected, strict=True)):
        raise SystemExit(f"it should give {expected}")


def main() -> None:
    karb = Path(sys.argv[1]).resolve() if sys.argv[1:] else Path(__file__).resolve().parents[2] / "target/release/karb"
    check(karb, "[[200, 0], [400, 0.02]]", EXPECTED)
    # A bent curve through the same point has the same peak.
    check(karb, "[[200, 0], [280, 0.002], [300, 0.01], [310, 0.05]]", EXPECTED[:1])


if __name__ == "__main__":
    main()
