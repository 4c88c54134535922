"""SymPy reads the export back, exactly equal to the JSON."""

import json
import runpy
import tempfile
from pathlib import Path

import pytest
import sympy
from models import ALL, AWKWARD_NAMES
from sympy import Add, Function, IndexedBase, Mul, Rational, Symbol, pi

j, xi = sympy.symbols("j xi")


def run(source):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "model.py"
        path.write_bytes(source.encode())
        return runpy.run_path(str(path))


def exact(parts):
    return Add(*(Rational(part["rational"]) * pi ** part["pi"] for part in parts))


def coefficient(term):
    if "exact" in term:
        return exact(term["exact"])
    if "surd" in term:
        return exact(term["surd"]["factor"]) * sympy.sqrt(int(term["surd"]["radicand"]))
    return sympy.Float(term["value"])


def symbol(name):
    """A parameter keeps its name, unless the convolution has it."""
    return Symbol("H_" if name == "H" else name)


def factor(saved):
    if "emergent" in saved:
        at = tuple(j + offset for offset in saved["at"])
        return IndexedBase(saved["emergent"])[at] if at else Symbol(saved["emergent"])
    if "product" in saved:
        core = Mul(*map(factor, saved["product"]))
    elif "name" in saved:
        core = Symbol(saved["name"])
    elif "fine" in saved:
        core = IndexedBase(saved.get("field", "phi"))[2 * j + saved["fine"]]
    else:
        core = IndexedBase(saved.get("field", "phi"))[j + saved["at"], saved["mode"]]
    return Function("H")(*map(Rational, saved["conv"]), core) if "conv" in saved else core


def total(terms):
    return Add(
        *(
            Mul(
                coefficient(term),
                *(symbol(name) ** power for name, power in term["powers"].items()),
                *(sympy.sqrt(symbol(name)) for name in term.get("sqrt", [])),
                *(IndexedBase("U")[j + offset] for offset in term.get("amplitudes", [])),
                *map(factor, term["noise"]),
            )
            for term in terms
        )
    )


def shape(saved):
    wave = sympy.cos if "cos" in saved else sympy.sin
    return xi ** saved["xi"] * wave(saved.get("cos", saved.get("sin")) * pi * xi)


def assert_equal(ours, expected):
    assert sympy.expand(ours - expected) == 0


@pytest.mark.parametrize("arguments", ALL.values(), ids=ALL)
def test_export_equals_json(slowfold, arguments):
    module = run(slowfold("derive", *arguments, "--format", "sympy"))
    saved = json.loads(slowfold("derive", *arguments, "--format", "json"))
    manifold = saved.get("manifold", {})

    for name, sums in [
        ("evolution", saved["evolution"]),
        ("manifold", manifold.get("grid", {})),
    ]:
        assert module.get(name, {}).keys() == sums.keys()
        for variable, terms in sums.items():
            assert_equal(module[name][variable], total(terms))

    field = manifold.get("field", [])
    if saved["setting"]["system"]["kind"] == "lattice":
        for profile in field:
            assert_equal(module["field"][profile["shape"]["point"] - 2], total(profile["terms"]))
    elif field:
        assert_equal(
            module["field"],
            Add(*(shape(p["shape"]) * total(p["terms"]) for p in field)),
        )


def test_rates_are_those_of_the_modes(slowfold):
    h = Symbol("h")
    rates = run(slowfold("derive", "burgers", "--format", "sympy"))["rates"]
    assert rates == {1: pi**2 / h**2, 2: 4 * pi**2 / h**2}


def test_names_that_python_or_sympy_use_are_plain_symbols(slowfold):
    module = run(slowfold("derive", AWKWARD_NAMES, "--order", "e^3, sigma^2", "--format", "sympy"))
    for name in ["lambda", "E", "I", "beta", "gamma", "N", "S", "Symbol"]:
        assert module["symbols"][name] == Symbol(name)
        assert Symbol(name) in module["evolution"]["x"].free_symbols


def test_equivalent_pde(slowfold):
    pde = run(slowfold("derive", "burgers", "--equivalent-pde", "--format", "sympy"))["pde"]
    x, alpha, h = sympy.symbols("x alpha h")
    u = Function("u")(x)
    assert_equal(pde, u.diff(x, 2) - alpha * u * (u.diff(x) + h**2 / 6 * u.diff(x, 3)))


def test_text_of_a_model_stays_in_comments(slowfold, tmp_path):
    saved = json.loads(slowfold("derive", "pair", "--format", "json"))
    text = 'coding: rot13 """ \\\nraise SystemExit\rraise SystemExit\x0c\x00 \u2028 σ'
    saved["setting"] |= {"title": text, "notes": [text]}
    path = tmp_path / "model.json"
    path.write_text(json.dumps(saved))
    module = run(slowfold("derive", str(path), "--format", "sympy"))
    assert_equal(module["evolution"]["x"], total(saved["evolution"]["x"]))
