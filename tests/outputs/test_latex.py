"""The LaTeX compiles with amsmath alone, and no line is overfull."""

import json
import re
import subprocess

import pytest
from models import ALL, GENERAL, GRIDS, PAPER

EVERY = ALL | GENERAL | GRIDS
STYLES = {"exact": [], "decimal": ["--digits", "4"], "shifts": ["--shifts"]}


def compile_cleanly(source, folder):
    (folder / "model.tex").write_text(source, encoding="utf-8")
    command = [
        "pdflatex",
        "-halt-on-error",
        "-interaction=batchmode",
        "-no-shell-escape",
        "model",
    ]
    done = subprocess.run(command, cwd=folder, capture_output=True, check=False)
    log = (folder / "model.log").read_text(errors="replace")
    assert done.returncode == 0, log[-2000:]
    assert re.findall(r"Overfull.*|Missing character.*", log) == []


def article(body, preamble=""):
    opening = "\\documentclass{article}\\usepackage{amsmath}"
    return f"{opening}{preamble}\\begin{{document}}\n{body}\\end{{document}}\n"


@pytest.mark.parametrize("arguments", EVERY.values(), ids=EVERY)
def test_document(slowfold, tmp_path, arguments):
    compile_cleanly(slowfold("derive", *arguments, "--format", "latex-document"), tmp_path)


@pytest.mark.parametrize("style", STYLES.values(), ids=STYLES)
def test_fragments_fit_an_article(slowfold, tmp_path, style):
    models = (PAPER | GENERAL).values()
    fragments = [slowfold("derive", *each, *style, "--format", "latex") for each in models]
    compile_cleanly(article("".join(fragments)), tmp_path)


def test_a_narrow_fragment_fits_a_narrow_column_and_a_wide_one_does_not(slowfold, tmp_path):
    def in_column(width):
        fragment = slowfold("derive", "burgers", "--format", "latex", "--width", width)
        return article(fragment, "\\setlength{\\textwidth}{246pt}")

    compile_cleanly(in_column("57"), tmp_path)
    with pytest.raises(AssertionError, match="Overfull"):
        compile_cleanly(in_column("80"), tmp_path)


@pytest.mark.parametrize(
    "arguments",
    [
        ["table", "burgers"],
        ["table", "x' = -e*x*y; y' = -y + e*x^2", "--order", "e^60"],
        [
            "derive",
            "burgers",
            "--order",
            "sigma, alpha^4, gamma^3",
            "--equivalent-pde=6",
        ],
        ["derive", "burgers", "--order", "sigma^3, alpha^3, gamma^3"],
    ],
    ids=["table", "long-table", "equivalent-pde", "many-pages"],
)
def test_other_documents(slowfold, tmp_path, arguments):
    compile_cleanly(slowfold(*arguments, "--format", "latex-document"), tmp_path)


def test_a_long_equation_is_typeset_within_the_margins(slowfold, tmp_path):
    terms = " + ".join(f"a{n}*sin(x)^{n}/(1 + b*y^2)" for n in range(2, 30))
    equations = f"x' = e*({terms}); y' = -y + e*sqrt(1 + {terms})"
    document = slowfold("derive", equations, "--order", "e^2, |s|^3", "--format", "latex-document")
    assert r"\sin(x)^{29}" in document and "sin(x)^29" not in document.split("\n", 1)[1]
    compile_cleanly(document, tmp_path)


def test_text_of_a_model_stays_text(slowfold, tmp_path):
    saved = json.loads(slowfold("derive", "pair", "--format", "json"))
    text = "\\input{absent} ^^5cundefined\n\\undefined }{ 100% $_#&~ ]\r\x00\x7f σ² Itô 雪"
    saved["setting"] |= {"title": text, "notes": [text]}
    path = tmp_path / "saved.json"
    path.write_text(json.dumps(saved))
    compile_cleanly(slowfold("derive", str(path), "--format", "latex-document"), tmp_path)
    compile_cleanly(article(slowfold("derive", str(path), "--format", "latex")), tmp_path)
