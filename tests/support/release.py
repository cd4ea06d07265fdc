"""The last release, taken from git history, for tests that compare today's code with it."""

import os
import subprocess
import zipfile
from io import BytesIO
from pathlib import Path

import pytest

RELEASE = "8003915"
PACKAGES = ("protocol", "contests", "clients", "dashboard", "server")


def unpack_release(folder):
    """Unpack the release into a folder, and return an environment in which Python imports it."""
    command = ["git", "archive", "--format=zip", RELEASE, *PACKAGES]
    archive = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True)
    if archive.returncode:
        pytest.skip("this checkout lacks the release's history")
    zipfile.ZipFile(BytesIO(archive.stdout)).extractall(folder)
    return os.environ | {"PYTHONPATH": os.pathsep.join(str(folder / name) for name in PACKAGES)}
