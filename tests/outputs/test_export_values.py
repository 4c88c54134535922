"""Exported code agrees with the library at seeded random points."""

import functools
import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from languages import LANGUAGES, Point, assert_close, evaluate

PAIR = "x' = -e*x*y; y' = -y + e*(x^2 - 2*y^2) + sigma*phi"
MIXED = "u1' = -u1 + u2 - e*u1^2 + sigma*phi1; u2' = u1 - u2 + e*u2^2 - sigma*u1*phi2"
VISCOUS = "u_t = nu*u_xx - alpha*u*u_x + sigma*phi"

# Each model, and the grids to try. On the smallest, a stencil wraps round onto itself.
MODELS = {
    "strong": (["burgers"], [1, 2, 7]),
    "weak": (["burgers", "--model", "weak"], [5, 8]),
    "consolidated": (
        ["burgers", "--model", "consolidated", "--covariance", "exact"],
        [5, 8],
    ),
    "white ito": (
        [VISCOUS, "--model", "weak", "--noise", "white", "--calculus", "ito"],
        [12],
    ),
    "alternating": (["burgers", "--noise", "alternating"], [2, 6]),
    "alternating weak": (["burgers", "--noise", "alternating", "--model", "weak"], [6]),
    "lattice": (["lattice"], [1, 6]),
    "weak lattice": (["lattice", "--model", "weak"], [9]),
    "noise-free": (
        ["u_t = u_xx + alpha*(u - u^3)", "--order", "alpha^4+gamma^4"],
        [1, 9],
    ),
    "finite": ([PAIR, "--order", "e^4, sigma^4"], [1, 1]),
    "finite weak": ([MIXED, "--order", "e^3, sigma^3", "--model", "weak"], [1, 1]),
    "no parameters": ([PAIR, "--order", "e^3, sigma^3", "--set", "e=1/3,sigma=2"], [1]),
    "no terms": ([PAIR, "--order", "e, sigma"], [1]),
    "thousands of terms": (["burgers", "--order", "sigma^3, alpha^4+gamma^4"], [4]),
    "one long sum": (["u_t = u_xx - alpha*u*u_x", "--order", "alpha^9+gamma^9"], [5]),
}


@pytest.fixture(scope="session")
def library(slowfold, tmp_path_factory):
    """A function from the name of a model to the library's points and values."""
    program = os.environ.get("SLOWFOLD_LIBRARY_VALUES")
    by_cargo = [
        "cargo",
        "run",
        "-q",
        "-p",
        "slowfold-export",
        "--example",
        "library_values",
        "--",
    ]
    command = [Path(program).resolve()] if program else by_cargo

    @functools.cache
    def values(name):
        arguments, grids = MODELS[name]
        saved = tmp_path_factory.mktemp("library") / "model.json"
        slowfold(
            "derive",
            *arguments,
            "--manifold",
            "grid",
            "--format",
            "json",
            "--output",
            saved,
        )
        line = [*command, saved, *map(str, grids)]
        return json.loads(subprocess.check_output(line, cwd=Path(__file__).parent))

    return values


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("name", MODELS)
def test_agrees_with_the_library(slowfold, library, tmp_path, name, language):
    source = slowfold("derive", *MODELS[name][0], "--format", language)
    expected = library(name)
    points = [Point(e["elements"], e["parameters"], e["state"], e["increments"]) for e in expected]
    for values, wanted in zip(evaluate(language, source, points, tmp_path), expected, strict=True):
        assert_close(values.drift, wanted["drift"])
        assert_close(values.noise, wanted["noise"])
        assert_close(values.applied, np.array(wanted["noise"]) @ wanted["increments"])
        assert_close(values.manifold, wanted["manifold"])
