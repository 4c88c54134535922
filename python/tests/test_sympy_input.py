"""Equations in SymPy's own objects."""

import pickle
from typing import Any

import pytest
import sympy as sp

import slowfold

x, y, t = sp.symbols("x y t")
a, b = sp.symbols("a b", positive=True)
e, sigma, phi = sp.symbols("e sigma phi")


def test_results_are_in_the_users_symbols_with_their_assumptions() -> None:
    model = slowfold.derive({x: -x * y, y: -(a + b) * y + x**2}, order="|s|^4")
    assert model.evolution == {x: -(x**3) / (a + b)}
    assert pickle.loads(pickle.dumps(model)).evolution == model.evolution


@pytest.mark.parametrize(
    "name",
    [
        "pi",
        "i",
        "I",
        "E",
        "dx",
        "dW",
        "x_t",
        "xy",
        "sin",
        "lambda",
        "k_{-1}",
        "a b",
        "a+1",
        "ε",
        "t'",
    ]
    + ["\\kappa", "phi", "randn", "x", "__import__('os')", "q1", "1", "Δx", "s"],
)
def test_any_name_works_as_a_constant_and_as_a_variable(name: str) -> None:
    own = sp.Symbol(name, positive=True)
    options: Any = {"order": "|s|^4", "noises": []}
    model = slowfold.derive({x: -x * y, y: -own * y + x**2}, **options)
    assert model.evolution == {x: -(x**3) / own}
    model = slowfold.derive({own: -own * y, y: -y + 2 * own**2}, **options)
    assert model.evolution == {own: -2 * own**3}


def test_a_renamed_symbol_is_known_in_keywords_and_in_runs() -> None:
    small, slow = sp.symbols("\\varepsilon' x^*")
    model = slowfold.derive({slow: -small * slow * y, y: 1 - y}, at={y: 1}, order="\\varepsilon'^2")
    assert model.evolution == {slow: -small * slow}
    run = model.simulate(values={small: 0.5}, initial={slow: 1})
    assert run[slow][0, -1] == pytest.approx(float(sp.exp(-0.5)), abs=1e-4)
    assert any("x^*" in note for note in model.notes)


def test_functions_of_time_and_second_derivatives() -> None:
    tau = sp.Symbol("tau")
    u, v, kick = (sp.Function(name)(tau) for name in ("u", "v", "kick"))
    equations = [sp.Eq(u.diff(tau), -e * t * u * v), sp.Eq(v.diff(tau) + v, sigma * kick)]
    model = slowfold.derive(equations, noises=[kick], order="sigma^2, e^2")
    assert model.evolution == {u: -e * t * sigma * u * kick}

    damped = slowfold.derive(sp.Eq(u.diff(tau, 2) + u.diff(tau), -e * u), order="e^3")
    [(s, rate)] = damped.evolution.items()
    assert rate == -e * s - e**2 * s


def test_a_global_model_is_a_function_of_the_state() -> None:
    k, rate = sp.symbols("k l", positive=True)
    system = {x: e * (-x + (x + k - rate) * y), y: x - (x + k) * y}
    model = slowfold.derive(system, slow=[x], order="e^2")
    assert sp.simplify(model.evolution[x] + e * rate * x / (x + k)) == 0
    assert model.assumptions == [x + k > 0]


def test_a_pde_keeps_its_own_h_and_gamma_apart_from_the_grids() -> None:
    u = sp.Function("u")(x, t)
    h, gamma, alpha = sp.symbols("h gamma alpha")
    equation = sp.Eq(u.diff(t), u.diff(x, 2) + alpha * (h - gamma * u))
    model = slowfold.derive(equation, order="alpha^2+gamma^2")
    U, j = sp.IndexedBase("U"), sp.Symbol("j")
    spacing, coupling = model.symbols["h"], model.symbols["gamma"]
    coupled = coupling * (U[j + 1] - 2 * U[j] + U[j - 1]) / spacing**2
    assert spacing != h and coupling != gamma
    assert model.evolution[sp.Symbol("U")] == sp.expand(coupled + alpha * (h - gamma * U[j]))


def in_own_h(model: slowfold.Model, h: Any) -> dict[Any, Any]:
    return {slow: rate.subs(model.symbols["h"], h) for slow, rate in model.evolution.items()}


def test_arithmetic_is_read_as_sympy_means_it() -> None:
    for factor in [
        -(a**2) / (2 * b) / (a + b),
        a ** (b**2) - (a**b) ** 3,
        (1 + a) ** sp.Rational(-3, 2) * sp.Rational(2, 3) ** b,
        sp.E * sp.sec(a) ** 2 / sp.coth(b) - sp.pi / sp.sqrt(a * b),
    ]:
        rate = slowfold.derive({x: e * factor * x, y: -y}, order="e^2").evolution[x]
        assert abs(float((rate / (e * x) - factor).subs({a: 0.7, b: 1.3, e: 1, x: 1}))) < 1e-12


def test_pdes_and_lattices_are_those_of_the_text() -> None:
    u, site, i = sp.Function("u")(x, t), sp.IndexedBase("u"), sp.Symbol("n")
    h, alpha = sp.symbols("h alpha")
    pde = {u: u.diff(x, 2) + u - sp.Derivative(u**2, x) / 2}
    options: Any = {"order": "|s|^4", "modes": 4}
    ours = slowfold.derive(pde, domain=(0, sp.pi), left={u: 0}, right=[sp.Eq(u, 0)], **options)
    typed = slowfold.derive(
        "u_t = u_xx + u - u*u_x", domain="0..pi", left="u=0", right="u=0", **options
    )
    [(s, rate)] = ours.evolution.items()
    assert ours.evolution == typed.evolution and rate == -(s**3) / 12

    lattice = {site[i]: 4 / h**2 * (site[i + 1] - 2 * site[i] + site[i - 1]) - alpha * site[i] ** 2}
    text = "u_t = 4/h^2*(u[i+1] - 2*u[i] + u[i-1]) - alpha*u[i]^2"
    assert slowfold.derive(lattice).evolution == in_own_h(slowfold.derive(text), h)


def test_a_pdes_other_noises_are_white_in_space_as_they_are_in_text() -> None:
    u, xi, w = sp.Function("u")(x, t), sp.Function("xi")(x, t), sp.Symbol("w")

    def subgrid(forcing: Any, **options: Any) -> str:
        model = slowfold.derive(
            {u: u.diff(x, 2) + sigma * forcing}, order="sigma^2, gamma", **options
        )
        return next(line for line in str(model).splitlines() if line.startswith("subgrid"))

    assert "white" in subgrid(xi) and "white" in subgrid(w, noises=w)
    assert "white" not in subgrid(phi) and "white" not in subgrid(xi, noise="modes")


def test_floats_are_the_decimals_that_were_typed() -> None:
    model = slowfold.derive({x: -0.1 * x * sp.tanh(y), y: -y + 1e-20 * x**2}, order="|s|^4")
    assert model.evolution == {x: -(x**3) / 10**21}


@pytest.mark.parametrize(
    ("equations", "words"),
    [
        ({x: "-x*y"}, "no SymPy expression"),
        ({x: sp.I * x}, "cannot be used"),
        ({x: sp.Heaviside(x - 1)}, "cannot be used"),
        ({x: sp.Function("f")(t)}, "has no equation"),
        ({x: sp.Function("f")(x + 1)}, "function of time"),
        ({x: -x * sp.Abs(y), y: -y}, "smooth"),
        ([x + y], "Eq"),
        ({}, "no equations"),
    ],
)
def test_what_cannot_be_read_is_refused(equations: object, words: str) -> None:
    with pytest.raises(slowfold.InputError, match=words):
        slowfold.derive(equations)


def test_a_sign_that_the_symbols_rule_out_is_refused() -> None:
    c = sp.Symbol("c", negative=True)
    with pytest.raises(slowfold.InputError, match="rule out"):
        slowfold.derive({x: -x * y, y: -c * y + x**2}, order="|s|^4")
