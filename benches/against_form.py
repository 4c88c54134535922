#!/usr/bin/env python3
"""Race slowfold against the same derivation in FORM, and check that they agree exactly.

Times are medians for the whole process, with its output written to a file. The ratio is the
fastest FORM command's time over slowfold's. Exits 1 if a coefficient differs or a program fails.
"""

from __future__ import annotations

import argparse
import json
import re
import shlex
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

BENCHES = Path(__file__).resolve().parent
FORM_PROGRAM = BENCHES / "form" / "burgers.frm"
FORM_COMMANDS = ("form", "tform -w2")
DIFFERENCES_SHOWN = 5


@dataclass(frozen=True)
class Case:
    """Burgers' equation with errors sigma^sigma, and alpha^degree and gamma^degree."""

    sigma: int
    degree: int
    box: bool = False
    """Whether alpha and gamma are truncated separately, and not by their total degree."""
    modes: int = 3

    def slowfold_arguments(self) -> list[str]:
        """The command line after the name of the binary."""
        equation = "u_t = u_xx - alpha*u*u_x"
        order = f"alpha^{self.degree}{', ' if self.box else '+'}gamma^{self.degree}"
        options = ["--basis", "reduced", "--format", "json"]
        if self.sigma > 1:
            equation += " + sigma*phi"
            order = f"sigma^{self.sigma}, {order}"
            options = ["--modes", str(self.modes), *options]
        return ["derive", equation, "--order", order, *options]

    def form_arguments(self) -> list[str]:
        """The command line after the FORM command."""
        settings = {
            "SIGMA": self.sigma,
            "ALPHA": self.degree,
            "GAMMA": self.degree,
            "TOTAL": 2 * self.degree - 1 if self.box else self.degree,
            "MODES": self.modes,
        }
        arguments = ["-q", "-I", str(FORM_PROGRAM.parent)]
        for name, value in settings.items():
            arguments += ["-D", f"{name}={value}"]
        return [*arguments, str(FORM_PROGRAM)]


CASES = {
    "table": Case(sigma=3, degree=4, box=True),
    "modes": Case(sigma=3, degree=3, modes=24),
    "deterministic": Case(sigma=1, degree=12),
    "quick": Case(sigma=3, degree=4),
}


class Noise(NamedTuple):
    """H_conv applied `times` times to the noise in one mode of one element."""

    at: int
    mode: int
    conv: int
    times: int


class Monomial(NamedTuple):
    """A term of dU/dt in the reduced basis, without its rational coefficient."""

    sigma: int
    alpha: int
    gamma: int
    h: int
    pi: int
    amplitudes: tuple[int, ...]
    noises: tuple[Noise, ...]


Model = dict[Monomial, Fraction]


class BenchError(Exception):
    """A program failed, or printed something other than a model."""


def read_form(output: str) -> Model:
    """The model that burgers.frm prints."""
    printed = re.fullmatch(r"Evolution=(.*);", re.sub(r"[\s\\]", "", output))
    if printed is None:
        raise ValueError("no expression named Evolution")
    model: Model = {}
    # A minus sign after ^ or U belongs to an exponent or an offset.
    for sign, term in re.findall(r"([+-])((?:[\^U]-|[^+-])+)", printed[1]):
        coefficient = Fraction(f"{sign}1")
        powers: Counter[str] = Counter()
        for factor in term.split("*"):
            name, _, exponent = factor.partition("^")
            if name[0].isdigit():
                coefficient *= Fraction(name)
            else:
                powers[name] = int(exponent or 1)
        model[form_monomial(powers)] = coefficient
    return model


def form_monomial(powers: Counter[str]) -> Monomial:
    """Decode the powers of FORM's symbols, and restore h from the dimensions."""
    sigma, alpha, gamma, pi = (powers.pop(name, 0) for name in ("sigma", "alpha", "gamma", "pi"))
    noises = sorted(
        Noise(*(powers.pop(f"{field}{slot}", 0) for field in Noise._fields))
        for slot in (2, 1)[:sigma]
    )
    offsets = (int(name.removeprefix("[U").removesuffix("]")) for name in powers)
    amplitudes = sorted(
        offset for offset, power in zip(offsets, powers.values(), strict=True) for _ in range(power)
    )
    h = alpha + 2 * (sigma - 1 - sum(noise.times for noise in noises))
    return Monomial(sigma, alpha, gamma, h, pi, tuple(amplitudes), tuple(noises))


def read_term(term: Mapping[str, Any]) -> Iterator[tuple[Monomial, Fraction]]:
    """One term of slowfold's JSON in the reduced basis, as a term for each power of pi."""
    powers = dict(term["powers"])
    sigma, alpha, gamma, h = (powers.pop(name, 0) for name in ("sigma", "alpha", "gamma", "h"))
    if powers:
        raise ValueError(f"unexpected parameters {sorted(powers)}")
    amplitudes = tuple(sorted(term.get("amplitudes", ())))
    noises = []
    for factor in term.get("noise", ()):
        chain = factor.get("conv", ())
        if len(set(chain)) > 1:
            raise ValueError(f"the chain {chain} is not reduced")
        noises.append(Noise(factor["at"], factor["mode"], max(chain, default=0), len(chain)))
    for part in term["exact"]:
        pi = part.get("pi", 0)
        monomial = Monomial(sigma, alpha, gamma, h, pi, amplitudes, tuple(sorted(noises)))
        yield monomial, Fraction(part["rational"])


def read_slowfold(output: str) -> Model:
    """The model that `slowfold derive --basis reduced --format json` prints."""
    return dict(part for term in json.loads(output)["evolution"]["U"] for part in read_term(term))


def measure(command: Sequence[str], runs: int) -> tuple[float, str]:
    """The median wall time of a command in seconds, and what its last run printed."""
    seconds = []
    # FORM makes its scratch files in the working directory.
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder) / "output"
        for _ in range(runs):
            with output.open("wb") as file:
                start = time.perf_counter()
                done = subprocess.run(
                    command,
                    cwd=folder,
                    stdout=file,
                    stderr=subprocess.PIPE,
                    check=False,
                )
                seconds.append(time.perf_counter() - start)
            if done.returncode != 0:
                # FORM reports errors on standard output.
                message = (done.stderr or output.read_bytes()).decode(errors="replace")
                raise BenchError(
                    f"{shlex.join(command)} exited with {done.returncode}:\n"
                    f"{message[-1000:].rstrip()}"
                )
        return statistics.median(seconds), output.read_text(encoding="utf-8")


def require_equal(ours: Model, theirs: Model, rival: str) -> None:
    """Raise an error that lists the first few coefficients that differ, if any do."""
    if ours == theirs:
        return
    different = sorted(m for m in ours | theirs if ours.get(m) != theirs.get(m))
    lines = [f"slowfold and {rival} differ in {len(different)} coefficients"]
    lines += (
        f"  {monomial}: {ours.get(monomial, 0)} against {theirs.get(monomial, 0)}"
        for monomial in different[:DIFFERENCES_SHOWN]
    )
    raise BenchError("\n".join(lines))


def race(case: Case, slowfold: list[str], rivals: Mapping[str, list[str]], runs: int) -> list[str]:
    """One row of the table: coefficients, each rival's time, slowfold's, and the ratio."""
    our_time, output = measure([*slowfold, *case.slowfold_arguments()], runs)
    try:
        ours = read_slowfold(output)
    except (ValueError, KeyError, TypeError) as error:
        raise BenchError(f"cannot read slowfold's output: {error!r}") from error
    their_times = []
    for rival, command in rivals.items():
        seconds, output = measure([*command, *case.form_arguments()], runs)
        try:
            theirs = read_form(output)
        except ValueError as error:
            raise BenchError(f"cannot read the output of {rival}: {error}") from error
        require_equal(ours, theirs, rival)
        their_times.append(seconds)
    times = [f"{seconds:.3f} s" for seconds in (*their_times, our_time)]
    return [str(len(ours)), *times, f"{min(their_times) / our_time:.1f}"]


def parse_arguments() -> argparse.Namespace:
    """The options, with each program resolved to an absolute path."""
    parser = argparse.ArgumentParser(description=__doc__)
    selection = parser.add_mutually_exclusive_group()
    selection.add_argument(
        "--case",
        action="append",
        choices=CASES,
        help="may be repeated (default: all but quick)",
    )
    selection.add_argument("--quick", action="store_true", help="one run of one small case")
    parser.add_argument("--runs", type=int, metavar="N", help="runs of each program (default: 3)")
    parser.add_argument(
        "--slowfold",
        default=str(BENCHES.parent / "target" / "release" / "slowfold"),
        metavar="PATH",
        help="the binary (default: target/release/slowfold)",
    )
    parser.add_argument(
        "--form",
        action="append",
        metavar="COMMAND",
        help="may be repeated (default: both 'form' and 'tform -w2')",
    )
    options = parser.parse_args()

    def locate(command: Sequence[str], advice: str) -> list[str]:
        program = shutil.which(command[0]) if command else None
        if program is None:
            parser.error(f"cannot run '{shlex.join(command)}': {advice}")
        return [str(Path(program).absolute()), *command[1:]]

    if options.runs is None:
        options.runs = 1 if options.quick else 3
    if options.runs < 1:
        parser.error("--runs must be at least 1")
    if options.case is None:
        options.case = [name for name in CASES if (name == "quick") == options.quick]
    options.slowfold = locate([options.slowfold], "try `cargo build --release`")
    options.form = {
        command: locate(command.split(), "install FORM (the Debian package is `form`)")
        for command in options.form or FORM_COMMANDS
    }
    return options


def print_row(name: str, cells: Sequence[str]) -> None:
    """Print one line of the table as soon as it is known."""
    print(f"{name:<14}", *(f"{cell:>12}" for cell in cells), flush=True)


def main() -> int:
    """Run the chosen cases, and return the exit status."""
    options = parse_arguments()
    print_row("case", ["equal terms", *options.form, "slowfold", "ratio"])
    status = 0
    for name in options.case:
        try:
            row = race(CASES[name], options.slowfold, options.form, options.runs)
        except (BenchError, OSError) as error:
            print(f"{name}: {error}", file=sys.stderr)
            status = 1
        else:
            print_row(name, row)
    return status


if __name__ == "__main__":
    sys.exit(main())
