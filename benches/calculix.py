"""karb against CalculiX on karb's own exported deck, whole process against whole process.

Needs `ccx` (Debian's calculix-ccx). Usage: calculix.py [SPACE:LENGTHS]...
karb takes the headline beam through a load and an unloading at so many crack lengths in one run;
CalculiX takes them one by one.
"""

import math
import shutil
import sys
import tempfile
from functools import partial
from pathlib import Path

from harness import CORES, KARB, beam, build, in_turn, measure, run_karb, steps, summary

# CalculiX solves plane stress as a one-layer solid, which is another problem.
# It hardens the beam's metal isotropically, which gives the same peak.
CASES = ["plane-strain:11", "3d:2"]
FIRST, LAST = 2.2, 7.0


def peak_displacement(printout: str) -> float:
    """The largest displacement at the end of the first step, from a .dat file."""
    block = printout.split("displacements")[1]
    rows = (line.split() for line in block.splitlines()[1:])
    return max(math.hypot(*map(float, row[1:])) for row in rows if len(row) == 4)


def compare(folder: Path, case: str) -> bool:
    """Print one row, and say whether the displacements agree to 1%."""
    space, count = case.split(":")
    lengths = [FIRST + (LAST - FIRST) * step / max(int(count) - 1, 1) for step in range(int(count))]
    [ours] = in_turn([partial(run_karb, folder, beam(space), "--set", f"crack={{lengths={lengths}}}")])
    theirs, gap = 0.0, 0.0
    for length, row in zip(lengths, steps(folder), strict=True):
        measure(
            [KARB, "export", "model.toml", "--set", f"crack.start={length}", "-o", "job.inp", "--overwrite"], folder
        )
        theirs += measure(["ccx", "job"], folder, {"OMP_NUM_THREADS": str(CORES)}).seconds
        if "Job finished" not in (folder / "log").read_text():
            raise SystemExit("CalculiX did not finish")
        own = float(row["max_displacement_mm"]) / peak_displacement((folder / "job.dat").read_text()) - 1
        gap = max(gap, own, key=abs)
    print(
        f"{case:<26}{summary(folder)['dofs']:>9}{ours.seconds:>9.2f}{theirs:>12.1f}"
        f"{theirs / ours.seconds:>8.0f}{gap:>+15.3%}",
        flush=True,
    )
    return abs(gap) <= 0.01


def main() -> None:
    if shutil.which("ccx") is None:
        raise SystemExit("ccx is not installed: sudo apt-get install calculix-ccx")
    build()
    print(f"{'case':<26}{'unknowns':>9}{'karb, s':>9}{'CalculiX, s':>12}{'ratio':>8}{'displacement':>15}")
    with tempfile.TemporaryDirectory() as folder:
        agreed = [compare(Path(folder), case) for case in sys.argv[1:] or CASES]
    if not all(agreed):
        raise SystemExit("the peak displacements differ by more than 1%")


if __name__ == "__main__":
    main()
