"""karb against its first release, whole process against whole process, with the change in each life.

That release is built beside the head, in target/released. Usage: released.py [MODEL]...
"""

import json
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from harness import KARB, RELEASE, ROOT, build, in_turn, measure

COMMIT = "5db5044"
# Each model, and how often it is run.
MODELS = {
    "holed-plate.toml": 5,
    "rozumek-marciniak-2010/phase-0.toml": 1,
    "rozumek-marciniak-2010/phase-90.toml": 1,
    "rozumek-macha-2011/torsion-45.toml": 1,
}
LARGEST_CHANGE = 0.01


def build_released() -> Path:
    """The binary of that commit."""
    source = RELEASE.parent / "released"
    binary = source / "target/release/karb"
    if not binary.exists():
        source.mkdir(parents=True, exist_ok=True)
        tree = subprocess.run(["git", "archive", COMMIT], cwd=ROOT, check=True, capture_output=True).stdout
        subprocess.run(["tar", "x"], cwd=source, input=tree, check=True)
        command = ["cargo", "build", "--quiet", "--release", "--locked", "--target-dir", "target"]
        subprocess.run(command, cwd=source, check=True)
    return binary


def main() -> None:
    build()
    programs = {"then": build_released(), "now": KARB}
    print(f"{'model':<40}{'then, s':>9}{'now, s':>9}{'ratio':>7}{'life':>9}")
    changes = []
    for model in sys.argv[1:] or MODELS:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            runs = [
                partial(measure, [program, "run", ROOT / "models" / model, "-o", out, "--overwrite"], folder)
                for out, program in programs.items()
            ]
            then, now = (cost.seconds for cost in in_turn(runs, MODELS.get(model, 1)))
            lives = [json.loads((folder / out / "summary.json").read_text())["life_cycles"] for out in programs]
        changes.append(lives[1] / lives[0] - 1)
        print(f"{model:<40}{then:>9.1f}{now:>9.1f}{then / now:>7.2f}{changes[-1]:>+9.2%}", flush=True)
    if max(map(abs, changes)) > LARGEST_CHANGE:
        raise SystemExit("a life has moved by more than 1%")


if __name__ == "__main__":
    main()
