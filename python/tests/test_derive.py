"""Deriving from text, and what comes back."""

import json
import pickle
import subprocess
import sys
import warnings
from pathlib import Path

import pytest
import sympy as sp

import slowfold

PAIR = "x' = -e*x*y; y' = -y + e*x^2 + sigma*phi"
x, y, e, sigma, phi = sp.symbols("x y e sigma phi")
H = sp.Function("H")


def command(*words: str) -> subprocess.CompletedProcess[str]:
    program = Path(sys.executable).with_name("slowfold")
    return subprocess.run([program, *words], capture_output=True, text=True, check=False)


def test_the_evolution_and_the_manifold_are_exact() -> None:
    model = slowfold.derive(PAIR, order="sigma^2, e^3")
    assert model.evolution == {x: -(e**2) * x**3 - e * sigma * x * phi}
    assert model.manifold[y].subs(e, 0) == sigma * H(1, phi)


def test_a_grid_has_indexed_amplitudes_and_noises() -> None:
    model = slowfold.derive("burgers", order="sigma^2, alpha^2+gamma^2")
    U, j, noise = sp.IndexedBase("U"), sp.Symbol("j"), sp.IndexedBase("phi")
    h, alpha, gamma = (model.symbols[name] for name in ("h", "alpha", "gamma"))
    rate = model.evolution[sp.Symbol("U")]
    assert h.is_positive
    assert rate.subs(sigma, 0) == sp.expand(gamma * (U[j + 1] - 2 * U[j] + U[j - 1]) / h**2)
    assert rate.coeff(alpha) == -2 * h * sigma * U[j] * noise[j, 1] / sp.pi**2
    assert model.manifold[sp.Symbol("u")].has(H(4 * sp.pi**2 / h**2, noise[j, 2]))


def test_a_boundary_has_rows_of_its_own() -> None:
    model = slowfold.derive("u_t = u_xx", order="gamma^2", left="u=b", right="u=0")
    U, j = sp.IndexedBase("U"), sp.Symbol("j")
    b, h, gamma = (model.symbols[name] for name in ("b", "h", "gamma"))
    row = model.edges["left"][1][sp.Symbol("U")]
    assert sp.expand(row - gamma * (b - 2 * U[j] + U[j + 1]) / h**2) == 0


def test_the_start_is_roberts_projection() -> None:
    model = slowfold.derive("u1' = u2 - u1 - e*u1^2; u2' = u1 - u2 + e*u2^2", order="e^3")
    [(s, vector)] = model.start.items()
    both = {sp.Rational(1, 2) + sign * e * s / 2 - e**2 * s**2 / 2 for sign in (1, -1)}
    assert set(vector.values()) == both


def test_complex_rates_come_as_one_filter() -> None:
    model = slowfold.derive("x' = e*x*y; y' = z; z' = -2*y - z + sigma*phi", order="sigma^2, e")
    assert model.manifold[y] == sigma * sp.Function("F")((2, 1, 1), 0, phi)


def test_a_number_may_be_longer_than_python_reads() -> None:
    model = slowfold.derive("x' = e*(10^100*y); y' = -y - 10^100*e*x", order="e^61")
    assert model.evolution[x].coeff(e, 60) == -sp.catalan(29) * 10**6000 * x


def test_forms_are_those_that_derive_gives() -> None:
    strong = slowfold.derive("burgers")
    assert strong.to(model="weak", calculus="ito") == slowfold.derive(
        "burgers", model="weak", calculus="ito"
    )
    part = strong.to(only="gamma", set={"h": sp.pi / 2}).evolution[sp.Symbol("U")]
    assert part.coeff(sp.IndexedBase("U")[sp.Symbol("j")]) == -8 * sp.Symbol("gamma") / sp.pi**2


def test_files_names_and_text_agree(tmp_path: Path) -> None:
    text = slowfold.gallery()["kpz"]
    path = tmp_path / "mine.sf"
    path.write_text(text)
    model = slowfold.derive("kpz")
    assert all(slowfold.derive(source) == model for source in (text, path, str(path)))


def test_a_model_survives_json_files_and_pickles(tmp_path: Path) -> None:
    model = slowfold.derive(PAIR, manifold="grid")
    model.save(tmp_path / "m.json")
    loaded = slowfold.load(tmp_path / "m.json")
    assert (
        loaded == slowfold.from_json(model.to_json()) == pickle.loads(pickle.dumps(model)) == model
    )
    assert [path.name for path in tmp_path.iterdir()] == ["m.json"]
    assert command("derive", str(tmp_path / "m.json")).stdout == model.export()
    with pytest.raises(slowfold.InputError, match="derive it again"):
        _ = loaded.start


def test_verify_catches_one_altered_coefficient() -> None:
    model = slowfold.derive(PAIR, manifold="grid", verify=True)
    saved = json.loads(model.to_json())
    assert model.verify() and slowfold.from_json(json.dumps(saved)).verify()
    saved["evolution"]["x"][0] |= {"exact": [{"rational": "5/4", "pi": 0}], "value": 1.25}
    assert not slowfold.from_json(json.dumps(saved)).verify()


def test_the_table_is_the_commands() -> None:
    table = slowfold.table("burgers")
    assert table.parameters == ("sigma", "alpha", "gamma")
    assert table.counts[2, 1, 1] == 41
    assert repr(table) == command("table", "burgers").stdout.rstrip()


def test_a_limit_is_found() -> None:
    [drift] = slowfold.limit("burgers", modes=24)
    assert drift.trend == "converges" and max(drift.samples) == 24
    assert drift.value == pytest.approx(1 / 48, abs=drift.error)


def test_code_holds_the_manifold_and_a_notebook_only_the_first_terms() -> None:
    model = slowfold.derive("burgers", order="sigma^3, alpha^4+gamma^4")
    assert "def manifold" in model.export("python")
    assert "\\frac{dU_j}{dt}" in model._repr_latex_()
    assert len(model._repr_latex_()) < len(model.export("latex")) / 10
    assert "uₓₓ" in model.equivalent_pde()


def test_an_error_keeps_its_place_and_help() -> None:
    with pytest.raises(ValueError, match="─") as caught:
        slowfold.derive("u_t = u_xx + α*u + gamma*u")
    error = pickle.loads(pickle.dumps(caught.value))
    assert isinstance(error, slowfold.InputError)
    assert error.text and error.span and error.text[error.span] == "gamma"
    assert error.help and "rename" in error.help


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"model": "feeble"}, "choose from strong"),
        ({"modes": -1}, "whole number"),
        ({"memory": "lots"}, "500MB"),
        ({"threads": 0}, "from 1"),
        ({"set": {"h": float("nan")}}, "finite"),
        ({"set": {"beta": 1}}, "beta"),
    ],
)
def test_a_bad_keyword_is_bad_input(keywords: dict[str, object], words: str) -> None:
    with pytest.raises(slowfold.InputError, match=words):
        slowfold.derive("burgers", **keywords)  # type: ignore[arg-type]


def test_an_unknown_keyword_or_name_is_refused() -> None:
    with pytest.raises(TypeError, match="ordr"):
        slowfold.derive("burgers", ordr="e")  # type: ignore[call-arg]
    with pytest.raises(slowfold.InputError, match="burgers"):
        slowfold.derive("burgres")
    with pytest.raises(slowfold.InputError, match="cannot read"):
        slowfold.derive("missing.sf")


def test_a_note_is_a_warning_at_the_callers_line() -> None:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        slowfold.derive("u_t = u_xx + u^2")
    assert [(own.category, own.filename) for own in caught] == [(slowfold.Note, __file__)]


def test_the_command_is_installed_with_its_exit_codes() -> None:
    assert command("--version").stdout.split() == ["slowfold", slowfold.__version__]
    assert command("derive", "burgres").returncode == 2
