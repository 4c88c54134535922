"""The printed evolution, with its differences and pulled-out factors, is the JSON's sum.

Both are evaluated with a number for each symbol. A convolution multiplies by a number that depends
on its label and its place in the chain, which keeps it linear.
"""

import cmath
import json
import math
import random
import re
from fractions import Fraction

import pytest
from models import ALL, GENERAL, GRIDS

TOKEN = re.compile(r"[A-Za-z]\w*\{[^}]*\}|[A-Za-z]\w*|[\d.]+(?:e-?\d+)?|\S")
# Fine noises, and noises in several fields, are spelt in ways that the reader below leaves out.
MODELS = ["strong", "weak", "consolidated", "alternating", "lattice", "white", "values"]


def number(*key):
    return random.Random(repr(key)).uniform(0.5, 1.5)


def convolution(chain):
    return math.prod(number("H", place, int(label)) for place, label in enumerate(chain))


def stencil(operator):
    """The weight of each shift in `delta^n` or `mudelta^n`."""
    name, order = operator
    weights = {0: 1.0}
    for step in [{-1: 1, 0: -2, 1: 1}] * (order // 2) + [{-1: -0.5, 1: 0.5}] * ("mu" in name):
        pairs = [(a + b, v * w) for a, v in weights.items() for b, w in step.items()]
        weights = {at: sum(v for own, v in pairs if own == at) for at, _ in pairs}
    return weights


class Reader:
    """Evaluates ASCII text. `at` holds the offsets that the operators so far have reached."""

    def __init__(self, text):
        self.tokens = [*TOKEN.findall(text), "end"]
        self.place = 0

    def take(self, *expected):
        token = self.tokens[self.place]
        if expected and token not in expected:
            return None
        self.place += 1
        return token

    def sum(self, at):
        total = -self.product(at) if self.take("-") else self.product(at)
        while sign := self.take("+", "-"):
            total += self.product(at) * (1 if sign == "+" else -1)
        return total

    def product(self, at):
        value = self.power(at)
        while self.tokens[self.place] not in ("+", "-", ")", "]", "}", "end"):
            self.take("*")
            value = value / self.power(at) if self.take("/") else value * self.power(at)
        return value

    def exponent(self):
        if not self.take("^"):
            return 1
        value = self.factor((0, 0))
        return int(value) if isinstance(value, float) and value.is_integer() else value

    def power(self, at):
        return self.factor(at) ** self.exponent()

    def factor(self, at):
        token = self.take()
        name, _, index = token.partition("_")
        index = index.strip("{}").split(",")
        if token in "([{":
            value = self.sum(at)
            self.take()
            return value
        if name in ("delta", "mudelta"):
            weights, start, value = stencil((name, self.exponent())), self.place, 0
            for shift, weight in weights.items():
                self.place = start
                moved = (at[0], at[1] + shift) if index == ["2"] else (at[0] + shift, at[1])
                value += weight * self.factor(moved)
            return value
        if name == "H":
            return convolution(index) * self.factor(at)
        if name == "sqrt":
            return math.sqrt(self.factor(at))
        if name == "U":
            return number("U", at[0])
        if name == "phi":
            return number("phi", int(index[0]), at[0])
        if name in ("psi", "chi"):
            return number(token.replace("_", ""), *at)
        if token[0].isdigit():
            return float(token)
        return math.pi if name == "pi" else number(name)


def noise(factor):
    if "emergent" in factor:
        return number(factor["emergent"].replace("_", ""), *[*factor["at"], 0][:2])
    return convolution(factor.get("conv", [])) * number("phi", factor["mode"], factor["at"])


def value(term):
    powers = (
        term["powers"].items(),
        ((name, Fraction(1, 2)) for name in term.get("sqrt", [])),
    )
    return math.prod(
        [
            term["value"],
            *(number(name) ** power for each in powers for name, power in each),
            *(number("U", offset) for offset in term["amplitudes"]),
            *map(noise, term["noise"]),
        ]
    )


@pytest.mark.parametrize("digits", [[], ["--digits", "15"]], ids=["exact", "decimal"])
@pytest.mark.parametrize("model", MODELS)
def test_text_equals_json(slowfold, model, digits):
    terms = json.loads(slowfold("derive", *ALL[model], "--format", "json"))["evolution"]["U"]
    text = slowfold("derive", *ALL[model], *digits, "--format", "ascii")
    [printed] = re.findall(r"dU_j/dt = (.*?)\+ O\(", text, re.DOTALL)
    reader = Reader(printed)
    inexact = not digits and any("exact" not in term and "surd" not in term for term in terms)
    assert reader.sum((0, 0)) == pytest.approx(
        math.fsum(map(value, terms)), abs=1e-3 if inexact else 1e-10, rel=0
    )
    assert reader.take() == "end"


FUNCTIONS = {name: getattr(cmath, name) for name in ["sqrt", "exp", "log", "sin", "cos", "tanh"]}


class GeneralReader(Reader):
    """Also reads functions, complex numbers, and any symbol as the value that it is given."""

    def __init__(self, text, value_of):
        super().__init__(text)
        self.value_of = value_of

    def factor(self, at):
        token = self.tokens[self.place]
        if not token[0].isalpha():
            return super().factor(at)
        self.take()
        if token in FUNCTIONS:
            return FUNCTIONS[token](self.factor(at))
        return {"i": 1j, "pi": math.pi}.get(token) or self.value_of(token)


def small(name):
    return number(name.replace("_", "")) / 2


def general_value(term, name_amplitude=None):
    times = term.get("times", "1")
    names = {name: small(name) for name in re.findall(r"[A-Za-z]\w*", times)}
    return math.prod(
        [
            term["value"],
            eval(times.replace("^", "**"), names | FUNCTIONS | {"pi": math.pi}),
            *(small(name) ** power for name, power in term["powers"].items()),
            *(small(name) ** 0.5 for name in term.get("sqrt", [])),
            *(small(name_amplitude(own)) for own in term.get("amplitudes", [])),
            *(small(own.get("name") or own["emergent"]) for own in term["noise"]),
        ]
    )


def read(text, left, value_of=small):
    [printed] = re.findall(rf"^{re.escape(left)} = (.*?)\+ O\(", text, re.DOTALL | re.MULTILINE)
    reader = GeneralReader(printed, value_of)
    total = reader.sum((0, 0))
    assert reader.take() == "end"
    return total


def derived(slowfold, arguments, *style):
    saved = json.loads(slowfold("derive", *arguments, "--format", "json"))
    return saved, slowfold("derive", *arguments, *style, "--format", "ascii")


STYLES = {"exact": [], "narrow": ["--width", "40"], "decimal": ["--digits", "15"]}


@pytest.mark.parametrize("style", STYLES.values(), ids=STYLES)
@pytest.mark.parametrize(
    "model",
    ["equilibrium", "start", "long-coefficients", "weak-enzyme", "functions", "small-mass"],
)
def test_formulas_equal_json(slowfold, model, style):
    saved, text = derived(slowfold, GENERAL[model], *style)
    for variable, terms in saved["evolution"].items():
        assert read(text, f"d{variable}/dt") == pytest.approx(sum(map(general_value, terms)))


@pytest.mark.parametrize("style", STYLES.values(), ids=STYLES)
@pytest.mark.parametrize("model", ["hopf", "forced"])
def test_complex_and_polar_forms_equal_the_real_pair(slowfold, model, style):
    saved, text = derived(slowfold, GENERAL[model], *style)
    z = complex(*map(small, saved["evolution"]))
    first, second = (sum(map(general_value, terms)) for terms in saved["evolution"].values())
    forms = {"z": z, "zbar": z.conjugate(), "r": abs(z), "theta": cmath.phase(z)}
    rate, growth, turning = (
        read(text, f"d{name}/dt", lambda name: forms.get(name) or small(name))
        for name in ["z", "r", "theta"]
    )
    assert rate == pytest.approx(first + 1j * second)
    assert growth / abs(z) + 1j * turning == pytest.approx(rate / z)


def test_rows_near_the_ends_equal_json(slowfold):
    quiet = ["--order", "sigma, alpha^3, gamma^3"]
    saved, text = derived(slowfold, [*GRIDS["ends"], *quiet])
    assert re.search(r"^U_0 = b$", text, re.MULTILINE)
    for side, rows in saved["edges"].items():
        for distance, row in list(enumerate(rows.values()))[side == "left" :]:

            def amplitude(offset, side=side, distance=distance):
                if side == "left":
                    return f"U_{distance + offset}"
                return "U_n" if offset == distance else f"U_{{n{offset - distance}}}"

            expected = sum(general_value(term, amplitude) for term in row["U"])
            assert read(text, f"d{amplitude(0)}/dt") == pytest.approx(expected)
