"""Ordering, factorisation and one solve of the same 3D matrix, in karb and in MKL Pardiso.

Needs `pip install -r benches/requirements.txt`. Usage: pardiso.py [REFINEMENT]
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pypardiso
import scipy.sparse
from harness import RELEASE, build

REPEATS = 3


def time_karb(*arguments: str) -> float:
    """The seconds of the three phases, in a new process."""
    output = subprocess.run(
        [RELEASE / "examples" / "factorise", *arguments], check=True, capture_output=True, text=True
    )
    return sum(float(line.split()[1]) for line in output.stdout.splitlines())


def main() -> None:
    refinement = sys.argv[1] if len(sys.argv) > 1 else "1.25"
    build("--example", "factorise")
    with tempfile.TemporaryDirectory() as name:
        time_karb(refinement, name)
        entries, forces, solution = (np.fromfile(Path(name) / file) for file in ("entries", "forces", "solution"))
    rows, columns, values = entries.reshape(-1, 3).T
    upper = (np.minimum(rows, columns).astype(np.int32), np.maximum(rows, columns).astype(np.int32))
    matrix = scipy.sparse.csr_matrix((values, upper))

    ours, theirs = [], []
    for _ in range(REPEATS):
        ours.append(time_karb(refinement))
        # Type 2 is symmetric positive definite, so Pardiso too does a Cholesky factorisation.
        solver = pypardiso.PyPardisoSolver(mtype=2)
        start = time.perf_counter()
        reference = solver.solve(matrix, forces)
        theirs.append(time.perf_counter() - start)
        solver.free_memory(everything=True)
    gap = np.linalg.norm(solution - reference) / np.linalg.norm(reference)
    print(f"{len(forces)} unknowns: karb {min(ours):.2f} s, Pardiso {min(theirs):.2f} s")
    print(f"karb over Pardiso: {min(ours) / min(theirs):.2f}; the solutions differ by {gap:.0e}")
    if not gap < 1e-6:
        raise SystemExit("the solutions differ")


if __name__ == "__main__":
    main()
