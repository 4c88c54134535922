"""Builds and runs exported code in each language, with every warning an error."""

import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np

DRIVERS = Path(__file__).parent / "drivers"
EXTENSIONS = {"python": "py", "c": "c", "rust": "rs", "matlab": "m"}
LANGUAGES = list(EXTENSIONS)
C_WARNINGS = ["-Wall", "-Wextra", "-pedantic", "-Werror"]
OCTAVE = ["octave-cli", "--norc", "--no-history", "--quiet"]


@dataclass
class Point:
    """Where to evaluate a model. Parameters come in the order that its header lists."""

    elements: int
    parameters: list
    state: list
    increments: list
    time: float = 0.0
    position: float = 0.0
    point: tuple = ()


@dataclass
class Values:
    """What the functions give at one point. One that the model has not gives nothing."""

    drift: np.ndarray
    noise: np.ndarray
    applied: np.ndarray
    manifold: np.ndarray
    field: np.ndarray
    start: np.ndarray
    conditions: np.ndarray


def run(command, folder):
    """The stdout of a command that must succeed and say nothing else."""
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    assert done.returncode == 0 and not done.stderr, f"{command}\n{done.stderr[:4000]}"
    return done.stdout


def listed(source, title):
    """The names in one list of the header, which is where a user finds them."""
    block = re.search(rf"^(?:#|//|%) {title}.*\n((?:(?:#|//|%)  .*\n)+)", source, re.MULTILINE)
    return re.findall(r"^\S+ {3,6}\d+  (\S+)  ", block[1], re.MULTILINE) if block else []


def features(source):
    """What a file has beyond the functions of every model."""
    found = [
        name for name in ["field", "start", "conditions"] if re.search(rf"[ _.]{name}\(", source)
    ]
    return found + ["timed"] * ("takes the time t" in source)


def prepare(language, source, folder):
    """Builds the driver, and returns a function from files of points to its command."""
    extension = EXTENSIONS[language]
    (folder / f"model.{extension}").write_bytes(source.encode())
    shutil.copy(DRIVERS / f"driver.{extension}", folder)
    names, has = listed(source, "Parameters"), features(source)
    if language == "python":
        return lambda paths: [
            sys.executable,
            "-W",
            "error",
            "driver.py",
            " ".join(names),
            " ".join(has),
            *paths,
        ]
    if language == "matlab":
        return lambda paths: [
            *OCTAVE,
            "--eval",
            f"driver({cell(names)}, {cell(has)}, {cell(paths)})",
        ]
    if language == "c":
        arguments = "rest[0]," * ("timed" in has) + "".join(f"p[{k}]," for k in range(len(names)))
        defines = [f"-DCOUNT={len(names)}", f"-DARGUMENTS={arguments}"]
        defines += [f"-Dwith_{name}" for name in has]
        run(
            [
                "cc",
                "-std=c99",
                "-O1",
                *C_WARNINGS,
                *defines,
                "driver.c",
                "-odriver",
                "-lm",
            ],
            folder,
        )
    else:
        fields = "".join(f"{name}: next(), " for name in names)
        (folder / "parameters.rs").write_text(f"model::Parameters {{ {fields}}}")
        flags = [f"--cfg=with_{name}" for name in has]
        run(["rustc", "--edition", "2021", "-D", "warnings", *flags, "driver.rs"], folder)
    return lambda paths: [folder / "driver", *paths]


def cell(words):
    return "{" + ", ".join(f"'{word}'" for word in words) + "}"


def write_points(points, folder):
    paths = [f"point{k}.txt" for k in range(len(points))]
    for path, point in zip(paths, points, strict=True):
        numbers = [point.elements, *point.parameters, *point.state, *point.increments]
        numbers += [point.time, point.position, *point.point]
        np.savetxt(folder / path, numbers, fmt="%.17g")
    return paths


def evaluate(language, source, points, folder):
    """The exported functions' values at each point."""
    command = prepare(language, source, folder)(write_points(points, folder))
    lines = iter(np.array(line.split(), dtype=float) for line in run(command, folder).splitlines())
    results = [Values(*(next(lines) for _ in range(7))) for _ in points]
    assert next(lines, None) is None, "the code printed something of its own"
    for values, point in zip(results, points, strict=True):
        values.noise = values.noise.reshape(len(point.state), len(point.increments))
    return results


def assert_close(actual, expected):
    """Equal to 1e-12: relatively, or absolutely for numbers below one."""
    expected = np.asarray(expected, dtype=float)
    assert actual.shape == expected.shape
    error = np.abs(actual - expected) / np.maximum(1.0, np.abs(expected))
    assert np.all(error <= 1e-12), f"off by {error.max()}"
