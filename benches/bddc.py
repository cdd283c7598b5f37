"""An elastic solid in karb and by NGSolve's BDDC solver, on one mesh, whole process against whole process.

Both take quadratic tetrahedra, and stop at 1e-6 in the energy norm. Needs `pip install -r benches/requirements.txt`.
Usage: bddc.py [ELEMENT SIZE]
"""

import sys
import tempfile
from functools import partial
from pathlib import Path

import ngsolve as ng
from harness import CORES, build, in_turn, measure, run_karb, summary
from netgen.occ import Box, OCCGeometry, X

YOUNG, POISSON, SHEAR = 72000.0, 0.32, 10.0
LENGTH, HEIGHT, WIDTH = 60, 16, 12
MODEL = f"""
    specimen = {{ kind = "file", file = "bar.inp" }}
    material = {{ young = {YOUNG}, poisson = {POISSON} }}
    support = [{{ on = "left", fix = ["x", "y", "z"] }}]
    load.apply = [{{ on = "right", traction = [0, {SHEAR}, 0] }}]
    probe = [{{ at = [{LENGTH}, 0, 0] }}]
"""


def write_meshes(folder: Path, size: float) -> None:
    """A cantilever, in NGSolve's format and as a deck."""
    bar = Box((0, 0, 0), (LENGTH, HEIGHT, WIDTH))
    bar.faces.Min(X).name, bar.faces.Max(X).name = "left", "right"
    mesh = OCCGeometry(bar).GenerateMesh(maxh=size)
    mesh.Save(str(folder / "bar.vol"))
    lines = ["*NODE", *(f"{n}, {x:.15g}, {y:.15g}, {z:.15g}" for n, (x, y, z) in enumerate(mesh.Coordinates(), 1))]
    lines.append("*ELEMENT, TYPE=C3D4")
    for number, cell in enumerate(mesh.Elements3D(), 1):
        a, b, c, d = (vertex.nr for vertex in cell.vertices)
        lines.append(f"{number}, {a}, {c}, {b}, {d}")
    (folder / "bar.inp").write_text("\n".join(lines) + "\n")


def solve() -> None:
    """Print the deflection of the mesh in the current folder."""
    ng.SetNumThreads(CORES)
    with ng.TaskManager():
        mesh = ng.Mesh("bar.vol")
        # With the edges in its coarse space, BDDC would be a direct solver here.
        space = ng.VectorH1(mesh, order=2, dirichlet="left", wb_withedges=False)
        u, v = space.TnT()
        mu, lame = YOUNG / (2 + 2 * POISSON), YOUNG * POISSON / ((1 + POISSON) * (1 - 2 * POISSON))
        energy = 2 * mu * ng.InnerProduct(ng.Sym(ng.Grad(u)), ng.Sym(ng.Grad(v))) + lame * ng.div(u) * ng.div(v)
        matrix = ng.BilinearForm(energy.Compile() * ng.dx, symmetric=True)
        preconditioner = ng.Preconditioner(matrix, "bddc", inverse="sparsecholesky")
        matrix.Assemble()
        forces = ng.LinearForm(SHEAR * v[1] * ng.ds("right")).Assemble()
        displacement = ng.GridFunction(space)
        displacement.vec.data = ng.solvers.CG(
            matrix.mat, forces.vec, pre=preconditioner.mat, tol=1e-6, maxsteps=2000, printrates=False
        )
        print(displacement(mesh(LENGTH, 0, 0))[1])


def main() -> None:
    build()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_meshes(folder, float(sys.argv[1]) if len(sys.argv) > 1 else 0.72)
        other = partial(measure, [sys.executable, Path(__file__).resolve(), "solve"], folder)
        ours, theirs = in_turn([partial(run_karb, folder, MODEL), other], rounds=3)
        gap = summary(folder)["probes"][0]["displacement_mm"][1] / float((folder / "log").read_text().split()[-1]) - 1
        print(
            f"{summary(folder)['dofs']} unknowns: karb {ours.seconds:.1f} s and {ours.megabytes:.0f} MB, "
            f"NGSolve {theirs.seconds:.1f} s and {theirs.megabytes:.0f} MB; {theirs.seconds / ours.seconds:.1f} times "
            f"faster; the deflections differ by {gap:.1e}"
        )


if __name__ == "__main__":
    solve() if sys.argv[1:] == ["solve"] else main()
