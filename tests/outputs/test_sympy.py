"""SymPy reads the export back, exactly equal to the JSON."""

import json
import random
import re
import runpy
import tempfile
from pathlib import Path

import pytest
import sympy
from models import ALL, AWKWARD_NAMES, GENERAL, GRIDS
from sympy import Add, Function, IndexedBase, Mul, Rational, Symbol, pi

j, xi = sympy.symbols("j xi")
h = Symbol("h", positive=True)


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
    return h if name == "h" else Symbol("H_" if name == "H" else name)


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


def formula(text):
    names = {
        name: symbol(name) for name in re.findall(r"[A-Za-z]\w*\b(?!\()", text) if name != "pi"
    }
    return sympy.parse_expr(text.replace("^", "**"), names)


class Transforms:
    """Puts each convolution's transfer function at one frequency in its place."""

    FREQUENCY = Rational(7, 3)

    def __init__(self, module, setting):
        self.module, self.finite = module, setting["system"]["kind"] == "finite"
        unit = setting["rate_unit"]
        self.symbols = Mul(*(symbol(name) ** power for name, power in unit["powers"].items()))
        unit = self.unit = Rational(unit["rational"]) * pi ** unit["pi"] * self.symbols
        self.labels = []
        for rate in setting["rates"]:
            parts = [rate, "1"] if isinstance(rate, str) else rate["polynomial"]
            powers = [(self.FREQUENCY / unit) ** power for power in range(len(parts))]
            below = unit * Add(*(formula(part) * power for part, power in zip(parts, powers)))
            self.labels += [power / below for power in powers[:-1]]

    def plain(self, *arguments):
        rates = [own if self.finite else self.module["rates"][own] for own in arguments[:-1]]
        return arguments[-1] / Mul(*(self.FREQUENCY + rate for rate in rates))

    def general(self, number, primes, inner):
        parts = enumerate(self.module["filters"][number])
        below = Add(*(part * self.FREQUENCY**power for power, part in parts))
        return inner * (self.FREQUENCY / self.unit) ** primes / below

    def of_module(self, expression):
        return expression.replace(Function("H"), self.plain).replace(Function("G"), self.general)

    def factor(self, saved):
        core = Mul(*map(self.factor, saved.get("product", [])))
        if "product" not in saved:
            core = factor({key: value for key, value in saved.items() if key != "conv"})
        for label in saved.get("conv", []):
            if isinstance(label, str):
                core /= self.FREQUENCY + Rational(label) * self.symbols
            else:
                core *= self.labels[label]
        return core

    def of_json(self, terms):
        def amplitude(saved):
            saved = saved if isinstance(saved, dict) else {"name": "U", "at": saved}
            return IndexedBase(saved["name"])[j + saved["at"]]

        return Add(
            *(
                total([term | {"noise": [], "amplitudes": []}])
                * formula(term.get("times", "1"))
                * Mul(*map(amplitude, term.get("amplitudes", [])), *map(self.factor, term["noise"]))
                for term in terms
            )
        )

    def assert_equal(self, ours, terms, element=j):
        expected = self.of_json(terms).xreplace({j: element})
        ours, expected = (at_a_point(own) for own in [self.of_module(ours), expected])
        assert ours == pytest.approx(expected, rel=1e-12)


def at_a_point(expression):
    atoms = expression.atoms(sympy.Indexed, Symbol)
    values = {atom: sympy.Float(random.Random(str(atom)).uniform(0.2, 0.8), 40) for atom in atoms}
    return complex(expression.xreplace(values).evalf(40))


@pytest.mark.parametrize("arguments", (GENERAL | GRIDS).values(), ids=GENERAL | GRIDS)
def test_a_general_export_equals_json(slowfold, arguments):
    module = run(slowfold("derive", *arguments, "--format", "sympy"))
    saved = json.loads(slowfold("derive", *arguments, "--format", "json"))
    transforms, manifold = Transforms(module, saved["setting"]), saved.get("manifold", {})

    sets = [
        (module["evolution"], saved["evolution"], j),
        (module.get("manifold", {}), manifold.get("grid", {}), j),
        *((module["start"][slow], own, j) for slow, own in manifold.get("start", {}).items()),
    ]
    for side, rows in saved.get("edges", {}).items():
        for distance, row in enumerate(rows.values()):
            element = distance if side == "left" else module["n"] - distance
            sets.append((module["edges"][side][distance], row, element))
            if manifold:
                grid = saved["edge_manifolds"][side][str(distance)]["grid"]
                sets.append((module["edge_manifold"][side][distance], grid, element))
    for ours, sums, element in sets:
        assert ours.keys() == sums.keys()
        for variable, terms in sums.items():
            transforms.assert_equal(ours[variable], terms, element)


def test_the_field_on_an_interval_is_the_sum_of_its_modes(slowfold):
    module = run(slowfold("derive", *GENERAL["interval"], "--format", "sympy"))
    angle = pi * module["x"] / module["symbols"]["L"]
    modes = (module["manifold"][f"u{k}"] * sympy.sin(k * angle) for k in [1, 2, 3])
    assert_equal(module["field"], Add(*modes))


def test_each_field_across_an_element_has_its_grid_value_at_the_centre(slowfold):
    module = run(slowfold("derive", *GRIDS["two-fields"], "--format", "sympy"))
    assert module["field"].keys() == {"u", "v"}
    for name, field in module["field"].items():
        assert sympy.cancel(field.subs(xi, 0) - module["manifold"][name]) == 0


def test_rates_are_those_of_the_modes(slowfold):
    rates = run(slowfold("derive", "burgers", "--format", "sympy"))["rates"]
    assert rates == {1: pi**2 / h**2, 2: 4 * pi**2 / h**2}


def test_names_that_python_or_sympy_use_are_plain_symbols(slowfold):
    module = run(slowfold("derive", AWKWARD_NAMES, "--order", "e^3, sigma^2", "--format", "sympy"))
    for name in ["lambda", "E", "I", "beta", "gamma", "N", "S", "Symbol"]:
        assert module["symbols"][name] == Symbol(name)
        assert Symbol(name) in module["evolution"]["x"].free_symbols


def test_equivalent_pde(slowfold):
    pde = run(slowfold("derive", "burgers", "--equivalent-pde", "--format", "sympy"))["pde"]
    x, alpha = sympy.symbols("x alpha")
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
