"""Runs what slowfold writes in the tools that it is written for.

SLOWFOLD names the binary. A tool that is missing fails its tests; none is skipped.
"""

import os
import shutil
import subprocess
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def slowfold_path():
    """The absolute path of the binary under test."""
    found = shutil.which(os.environ.get("SLOWFOLD", ""))
    if found is None:
        pytest.fail("set SLOWFOLD to the path of the slowfold binary", pytrace=False)
    return Path(found).resolve()


@pytest.fixture(scope="session")
def slowfold(slowfold_path):
    """A function from command-line arguments to stdout, which fails unless the command succeeds."""

    def run(*arguments):
        done = subprocess.run([slowfold_path, *arguments], capture_output=True, check=False)
        assert done.returncode == 0, done.stderr.decode()
        return done.stdout.decode()

    return run
