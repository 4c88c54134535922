"""The examples in docs/export.md run as they stand, and print what the page says they do."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

PAGE = (Path(__file__).parents[2] / "docs" / "export.md").read_text(encoding="utf-8")
SECTIONS = dict(re.findall(r"^### (.+)\n((?:(?!^##).*\n)*)", PAGE, re.MULTILINE))


def test_the_page_shows_each_solver_and_language():
    assert list(SECTIONS) == [
        "sdeint",
        "solve_ivp",
        "Where to start",
        "C",
        "Rust",
        "MATLAB and Octave",
    ]


@pytest.mark.parametrize("title", SECTIONS)
def test_example(slowfold_path, tmp_path, title):
    """An example is a program, whose first line names its file, then commands, then output."""
    program, commands, output = re.findall(r"```\w+\n(.*?)```", SECTIONS[title], re.DOTALL)
    (tmp_path / program.split()[1]).write_text(program, encoding="utf-8")
    (tmp_path / "slowfold").symlink_to(slowfold_path)
    path = os.pathsep.join([str(tmp_path), str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        ["sh", "-ec", commands],
        cwd=tmp_path,
        env={**os.environ, "PATH": path, "PYTHONWARNINGS": "error"},
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    assert "warning" not in done.stderr.lower()
    assert done.stdout == output
