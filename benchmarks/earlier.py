"""An earlier commit of countyghg, to be timed beside this one."""

import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
LAST_RELEASE, FIRST_RELEASE = "6dfa34a", "81e2459"


def checked_out(commit: str, folder: Path) -> dict[str, str]:
    """Copies its files to a new folder, and gives the environment in which Python runs them."""
    folder.mkdir()
    archive = subprocess.check_output(["git", "-C", ROOT, "archive", commit])
    subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
    return {"PYTHONPATH": f"{folder}/pipeline{os.pathsep}{folder}/spatial"}
