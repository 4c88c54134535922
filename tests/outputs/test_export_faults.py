"""Mistakes that code generators make. Expected values here are worked out by hand."""

import json
import re
import shlex
import subprocess
import sys

import pytest
from languages import (
    C_WARNINGS,
    LANGUAGES,
    OCTAVE,
    Point,
    assert_close,
    evaluate,
    listed,
    prepare,
    run,
    write_points,
)

each_language = pytest.mark.parametrize("language", LANGUAGES)
HEAT = ["u_t = u_xx + sigma*phi", "--order", "sigma^2, gamma^2"]
EVERY_FUNCTION = [
    "u_t = u_xx + u - e*u*v + e*cos(w*t)*u + sigma*phi; v_t = v_xx - (a - b)*v + e*u^2",
    *("--domain=0..pi", "--left=u=0,v=0", "--right=u=0,v=0", "--modes=3"),
    *("--order=sigma^2, e^3", "--manifold=start"),
]


@pytest.fixture
def at(slowfold, tmp_path, language):
    """Exports a model and evaluates it at one point, with each increment one."""

    def values(arguments, parameters, state, elements=1):
        source = slowfold("derive", *arguments, "--format", language)
        memory = len(listed(source, "States")) * elements - len(state)
        noises = len(listed(source, "Noises")) * elements
        point = Point(elements, parameters, state + [0] * memory, [1] * noises)
        return evaluate(language, source, [point], tmp_path)[0]

    return values


@each_language
def test_a_twelfth_is_no_integer_division(at):
    # U' = γ δ²U/h² + γ² (−δ⁴U/12)/h², at γ = h = 1
    values = at(["u_t = u_xx", "--order", "gamma^3"], [1, 1], [1, 0, 0, 0, 0, 0], elements=6)
    assert_close(values.drift, [-2 - 6 / 12, 1 + 4 / 12, -1 / 12, 0, -1 / 12, 1 + 4 / 12])


@each_language
def test_products_of_sums_and_quotients_of_products_keep_their_brackets(at):
    equations = "x' = e*(a - b)*(x - x^2)/(c*d^2) - e*x^2; y' = -y"
    a, b, c, d, e, x = 2, 7, 3, -5, 11, -13
    values = at([equations, "--order", "e^2"], [a, b, c, d, e], [x])
    assert_close(values.drift, [e * (a - b) * (x - x**2) / (c * d**2) - e * x**2])


@each_language
def test_whole_numbers_of_any_size_are_written_as_floats(at):
    equations = "x' = e*(1 + 2*x + 10^25*x^5 + x^2/10^12); y' = -y"
    values = at([equations, "--order", "e^2", "--set", "e=3"], [], [1e-5])
    assert_close(values.drift, [3 * (1 + 2e-5 + 1 + 1e-22)])


@each_language
def test_parameters_named_as_keywords(at):
    equations = "x' = e*(lambda*x + fn*x^2 + double*x^3 + end*x^4); y' = -y"
    double, e, end, fn, lambda_, x = 2, 3, 5, 7, 11, 13
    values = at([equations, "--order", "e^2"], [double, e, end, fn, lambda_], [x])
    assert_close(values.drift, [e * (lambda_ * x + fn * x**2 + double * x**3 + end * x**4)])


@each_language
def test_parameters_named_as_any_word_of_the_generated_code(slowfold, at, tmp_path, language):
    sample = slowfold("derive", "burgers", "--noise", "alternating", "--format", language)
    words = set(re.findall(r"\b[A-Za-z]\w*", re.sub(r"(#|//|%) .*", "", sample)))
    names = sorted((words | {"INFINITY", "M_PI", "None", "y0"}) - {"e", "phi", "sigma", "x", "y"})
    weighted = " + ".join(f"{k + 1}*p{k}" for k in range(len(names)))
    equations = f"x' = e*x*({weighted})*(1 + phi*sigma); y' = -y"
    # The parser keeps some of these names for itself, so they go in through a saved model.
    saved = tmp_path / "saved.json"
    options = ["--order", "e^2, sigma^2", "--manifold", "grid", "--format", "json"]
    text = slowfold("derive", equations, *options)
    saved.write_text(re.sub(r"\bp(\d+)\b", lambda match: names[int(match[1])], text))

    p = {name: 1 + k / 64 for k, name in enumerate(sorted([*names, "e", "sigma"]))}
    values = at([saved], list(p.values()), [2])
    drift = 2 * p["e"] * sum((k + 1) * p[name] for k, name in enumerate(names))
    assert_close(values.drift, [drift])
    assert_close(values.applied, [drift * p["sigma"]])


@each_language
def test_a_noise_that_two_equations_share_is_one_column(at):
    equations = "x1' = sigma*phi; x2' = -3*sigma*phi; y' = -y + sigma*phi"
    values = at([equations, "--order", "sigma^2"], [2], [0, 0])
    assert_close(values.noise, [[2], [-6], [1]])


@each_language
def test_a_noise_that_neighbours_share_is_one_column(at):
    # U' = σ (φ[2j−1] + 2 φ[2j] + φ[2j+1])/4, so neighbours have covariance σ²/16.
    lattice = "u_t = 4/h^2*(u[i+1] - 2*u[i] + u[i-1]) + sigma*phi[i]"
    values = at([lattice, "--order", "sigma^2, gamma"], [1, 4], [0] * 4, elements=4)
    assert values.noise.shape[1] == 8
    assert_close((values.noise @ values.noise.T)[0, :4], [6, 1, 0, 1])


ONE_LINE = r'''a */ b /* c """ d \input{x} %{ {{ x }} {% end %} ' " coding: rot13 é ??/'''
MANY_LINES = [
    "one\nraise SystemExit(9)\n#error two\r\nerror('three')\rcompile_error!(\"four\");",
    "\n{\n%{\n%!test\n/!\n*/\n",
    "spliced \\\nand again \\ \nand by trigraph ??/\nand last \\",
    "nul \0 feed \f vertical \v end \x1a next \x85 line \u2028 reversed \u202e",
]


@each_language
def test_text_from_a_model_file_stays_text(slowfold, at, tmp_path, language):
    hostile = tmp_path / "*'\"\nx\\.sf"
    hostile.write_text(f"title: {ONE_LINE}\nx' = e*x^2; y' = -y\n", encoding="utf-8")
    arguments = [hostile, "--order", "e^2"]
    assert ONE_LINE in slowfold("derive", *arguments, "--format", language)
    assert_close(at(arguments, [2], [3]).drift, [18])


@each_language
@pytest.mark.parametrize("text", MANY_LINES, ids=["code", "markers", "splices", "controls"])
def test_text_from_a_saved_model_stays_text(slowfold, at, tmp_path, language, text):
    source, saved = tmp_path / "model.sf", tmp_path / "saved.json"
    source.write_text("title: TITLE\norder: e^2\nx' = e*x^2; y' = -y\n")
    written = slowfold("derive", source, "--manifold", "grid", "--format", "json")
    assert '"TITLE"' in written
    saved.write_text(written.replace('"TITLE"', json.dumps(text)))
    assert_close(at([saved], [2], [3]).drift, [18])


@each_language
@pytest.mark.parametrize(
    ("arguments", "elements"),
    [
        (["--noise", "alternating"], 3),
        (["--model", "weak"], 1),
        (["--left", "u=0", "--right", "u=0", "--order", "sigma^2, alpha^2+gamma^2"], 3),
    ],
    ids=["odd", "too few", "ends meet"],
)
def test_a_grid_that_the_model_does_not_hold_on_is_refused(
    slowfold, tmp_path, language, arguments, elements
):
    source = slowfold("derive", "burgers", *arguments, "--format", language)
    point = Point(elements, [1] * 4, [0] * 1000, [0] * 1000)
    code, message = refusal(language, source, point, tmp_path)
    assert code == 3 if language == "c" else "per element, on" in message


def refusal(language, source, point, folder):
    """The exit code and the message of code that must fail at a point."""
    command = prepare(language, source, folder)(write_points([point], folder))
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    assert done.returncode != 0
    return done.returncode, done.stderr


@each_language
def test_values_that_break_an_assumption_are_refused(slowfold, tmp_path, language):
    equations = "x' = -x*y; y' = -(a - b)*y + x^2"
    source = slowfold("derive", equations, "--order", "|s|^4", "--format", language)
    assert "a - b must be positive" in source
    code, message = refusal(language, source, Point(1, [1, 2], [1], []), tmp_path)
    assert code == 4 if language == "c" else "a - b must be positive" in message


@each_language
def test_the_start_is_where_the_path_ends_up(slowfold, tmp_path, language):
    # x + e*y^2/2 + e*a*y is conserved, and the projection is right to first order in y.
    arguments = ["x' = e*(a*y + y^2); y' = -y", "--order", "e^2", "--manifold", "start"]
    source = slowfold("derive", *arguments, "--format", language)
    point = Point(1, [3, 0.5], [0], [], point=(1, 0.25))
    assert_close(evaluate(language, source, [point], tmp_path)[0].start, [1 + 0.5 * 3 * 0.25])


@each_language
def test_a_start_with_no_projection_is_refused(slowfold, tmp_path, language):
    # The projection solves (x - s) + e*(1 + s^2)*y = 0, which has no root here.
    arguments = ["x' = e*(1 + x^2)*y; y' = -y", "--order", "e^2", "--manifold", "start"]
    source = slowfold("derive", *arguments, "--format", language)
    code, message = refusal(language, source, Point(1, [1], [0], [], point=(0, 3)), tmp_path)
    assert code == 5 if language == "c" else "too far from the manifold" in message


@each_language
def test_a_long_numerator_is_cut_into_statements(at):
    terms = " + ".join(f"{k}*x^{k}" for k in range(1, 100))
    arguments = [f"x' = e*y*({terms} + 1); y' = 1 - (2 + x)*y", "--slow", "x", "--order", "e^2"]
    expected = 3 * (1 + sum(k * 0.9**k for k in range(1, 100))) / 2.9
    assert_close(at(arguments, [3], [0.9]).drift, [expected])


@each_language
def test_the_header_says_what_the_file_is_and_how_to_make_it_again(slowfold, language):
    source = slowfold("derive", *HEAT, "--format", language)
    facts = dict(re.findall(r"^\S+ (\w+): +(.+)", source, re.MULTILINE))
    assert facts["Equation"] == HEAT[0]
    assert facts["Order"] == "errors O(sigma^2, gamma^2)"
    assert facts["Calculus"] == "Stratonovich"
    assert listed(source, "Noises") == ["phi_0", "phi_1", "phi_2"]
    program, *arguments = shlex.split(facts["Regenerate"])
    assert program == "slowfold"
    assert slowfold(*arguments) == source


@each_language
def test_a_saved_model_without_its_manifold_exports_the_rest(slowfold, tmp_path, language):
    saved = tmp_path / "saved.json"
    slowfold("derive", *HEAT, "--format", "json", "--output", saved)
    source = slowfold("derive", saved, "--format", language)
    assert "drift(" in source and "manifold(" not in source
    command = {
        "python": [sys.executable, "-W", "error", "model"],
        "c": ["cc", *C_WARNINGS, "-xc", "-c", "model"],
        "rust": ["rustc", "-D", "warnings", "--crate-type", "lib", "model"],
        "matlab": [*OCTAVE, "--eval", "m = model();"],
    }
    (tmp_path / ("model.m" if language == "matlab" else "model")).write_text(source)
    run(command[language], tmp_path)


def test_files_take_their_names_from_the_output(slowfold, tmp_path):
    for name in ["heat", "other"]:
        slowfold("derive", *HEAT, "--format", "c", "--output", tmp_path / f"{name}.c")
    link = [
        "cc",
        *C_WARNINGS,
        "-shared",
        "-fPIC",
        "heat.c",
        "other.c",
        "-o",
        "both",
        "-lm",
    ]
    run(link, tmp_path)
    slowfold("derive", *HEAT, "--format", "matlab", "--output", tmp_path / "heat.m")
    count = run([*OCTAVE, "--eval", "m = heat(); disp(m.noise_count(2))"], tmp_path)
    assert count == "6\n"


@pytest.mark.parametrize(
    "arguments",
    [["burgers", "--noise", "alternating"], EVERY_FUNCTION, [*HEAT, "--left=u=0", "--right=u_x=0"]],
    ids=["alternating", "every function", "ends"],
)
def test_c_compiles_as_cpp_and_rust_in_the_first_and_last_editions(slowfold, tmp_path, arguments):
    model = ["derive", *arguments]
    slowfold(*model, "--format", "c", "--output", tmp_path / "model.c")
    run(["c++", *C_WARNINGS, "-xc++", "-fsyntax-only", "model.c"], tmp_path)
    slowfold(*model, "--format", "rust", "--output", tmp_path / "model.rs")
    for edition in ["2015", "2024"]:
        check = [
            "--crate-type",
            "lib",
            "--emit",
            "metadata",
            "-D",
            "warnings",
            "-D",
            "missing_docs",
        ]
        run(["rustc", "--edition", edition, *check, "model.rs"], tmp_path)


@each_language
def test_parameters_named_as_any_word_of_the_code_of_a_general_model(slowfold, tmp_path, language):
    sample = slowfold("derive", *EVERY_FUNCTION, "--format", language)
    words = set(re.findall(r"\b[A-Za-z]\w*", re.sub(r"(#|//|%) .*", "", sample)))
    functions = {"cos", "exp", "log", "pi", "sin", "sqrt", "tanh"}
    names = sorted((words | {"f1"}) - functions - {"e", "x", "y", "t"})
    total = " + ".join(f"p{k}" for k in range(len(names)))
    equations = f"x' = e*x*y; y' = 1 - ({total})*y"
    options = ["--slow", "x", "--order", "e^2", "--manifold", "start", "--format", "json"]
    text = slowfold("derive", equations, *options)
    saved = tmp_path / "saved.json"
    saved.write_text(re.sub(r"\bp(\d+)\b", lambda match: names[int(match[1])], text))
    source = slowfold("derive", saved, "--format", language)
    point = Point(1, [2] * (len(names) + 1), [3], [], point=(3, 1 / (2 * len(names))))
    values = evaluate(language, source, [point], tmp_path)[0]
    assert_close(values.drift, [3 / len(names)])
    assert_close(values.conditions, [2 * len(names)])
