"""Exported code agrees with the library at seeded random points."""

import functools
import json
import os
import subprocess
from dataclasses import fields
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

START = ["--manifold", "start"]
ENZYME = "x' = e*(-x + (x + k - l)*y); y' = x - (x + k)*y + sigma*phi"
SPIRAL = "x' = -x*y + sigma*x*phi; y' = v; v' = -b*y - a*v + x^2 + sigma*phi"
RATES = "x' = -x*y + tanh(x*z)/(K + x); y' = -(a + b)*y + x^2; z' = -(a - b)*z + x^2 + sigma*phi"
CURVE = "x' = e*sqrt(1 + x^2)*y*log(2 + x); y' = sin(x) + (2 + x)^n - exp(x)*y + sigma*phi"
FORCED = "x'' + x = e*(f*cos(t) - c*x' - x^3) + sigma*phi"
INTERVAL = "u_t = u_xx + pi^2/L^2*u + e^2*r*u - e*u*u_x + sigma*phi"
TWO_FIELDS = "u_t = u_xx + alpha*(u - u^3 - v) + sigma*phi1; v_t = d*v_xx + alpha*u + sigma*phi2"
WALLS = ["--left", "u=b", "--right", "u_x=-k*u"]
SHORT = ["--order", "sigma^3, alpha^2+gamma^2"]

MODELS |= {
    "symbolic rates": ([RATES, "--order", "sigma^3, |s|^4", *START], [1, 1]),
    "complex rates": ([SPIRAL, "--order", "sigma^3, |s|^3", "--calculus", "ito", *START], [1]),
    "enzyme": ([ENZYME, "--slow", "x", "--order", "sigma^3, e^3", *START], [1, 1]),
    "functions": ([CURVE, "--slow", "x", "--order", "sigma^3, e^2", "--model", "weak"], [1, 1]),
    "small mass": (["m*x'' = -(1 + x^2)*x' - x + sigma*phi", "--order", "sigma^3, m^2"], [1]),
    "forced oscillator": ([FORCED, "--order", "sigma^2, e^3", *START], [1, 1]),
    "interval": (
        [INTERVAL, "--domain", "0..L", "--left", "u=0", "--right", "u=0", "--modes", "4"]
        + ["--order", "sigma^3, e^3"],
        [1, 1],
    ),
    "two fields": ([TWO_FIELDS, "--order", "sigma^2, alpha^3+gamma^3"], [1, 6]),
    "fourth order": (["u_t = -u_xxxx - alpha*(u_xx + u*u_x) + sigma*phi", *SHORT], [7]),
    "walls": ([VISCOUS, *WALLS, *SHORT], [5, 9]),
    "weak walls": ([VISCOUS, *WALLS, *SHORT, "--model", "weak", "--calculus", "ito"], [11]),
    "mixed walls": ([TWO_FIELDS, "--left", "u=1, v_x=0", "--right", "u_x=0, v=0", *SHORT], [7]),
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
        manifold = [] if "--manifold" in arguments else ["--manifold", "grid"]
        slowfold("derive", *arguments, *manifold, "--format", "json", "--output", saved)
        line = [*command, saved, *map(str, grids)]
        return json.loads(subprocess.check_output(line, cwd=Path(__file__).parent))

    return values


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("name", MODELS)
def test_agrees_with_the_library(slowfold, library, tmp_path, name, language):
    source = slowfold("derive", *MODELS[name][0], "--format", language)
    expected = library(name)
    points = [Point(*(each[key.name] for key in fields(Point))) for each in expected]
    for values, wanted in zip(evaluate(language, source, points, tmp_path), expected, strict=True):
        assert_close(values.drift, wanted["drift"])
        assert_close(values.noise, wanted["noise"])
        assert_close(values.applied, np.array(wanted["noise"]) @ wanted["increments"])
        for function in ["manifold", "field", "start", "conditions"]:
            assert_close(getattr(values, function), wanted[function])
