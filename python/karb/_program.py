"""Where this package's own `karb` command is. A study starts it for each case."""

import os
import sys
import sysconfig
from pathlib import Path


def find() -> Path:
    """The command, whether or not its environment is active; failing that, the one on the PATH."""
    library = Path(__file__).parent.parent
    folders = [
        library / "bin",  # pip install --target
        library.parent.parent.parent / "bin",  # beside lib/pythonX.Y/site-packages
        Path(sysconfig.get_path("scripts")),
        Path(sys.executable).parent,
    ]
    return next((folder / "karb" for folder in folders if os.path.isfile(folder / "karb")), Path("karb"))
