"""The functions that start from equations or from a saved model."""

from __future__ import annotations

import os
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from . import _native
from ._errors import InputError, Note, VerificationError
from ._keywords import Limits, Options, chosen
from ._model import Model, Table
from ._names import Names
from ._source import read, source_of
from ._work import work

if TYPE_CHECKING:
    from typing_extensions import Unpack

#: How far `limit` goes, unless it is told.
USUAL_MODES = 48


def derive(equations: Any, *, verify: bool = False, **options: Unpack[Options]) -> Model:
    """Derives the model on a system's slow manifold.

    `equations` is text such as `"x' = -x*y; y' = -y + x^2"`, a built-in name, the path of a model
    file, a dict from SymPy's symbols to their rates of change, or SymPy's `Eq` or a list of them.
    In SymPy, the noises are the symbols `phi`, `phi1`, …, or else those that `noises` lists.

    The keywords are the flags of `slowfold derive`, and take their text or Python's own values:

    - `order`, such as `"sigma^3, e^3"` or `"|s|^4"`, is the error term.
    - `model` is `"strong"`, `"weak"`, `"consolidated"` or `"drift"`; with it go `calculus`,
      `covariance`, `basis` and `fine_noises`.
    - `at={x: 1}`, `slow=[x]` and `keep="slow"` say what a finite system is reduced about.
    - `domain=(0, pi)`, `left={u: 0}` and `right` give a PDE an interval or boundaries.
    - `modes`, `forced_modes`, `noise`, `noises`, `projection`, `spacing` and `input_calculus`
      say how space and noise are resolved.
    - `manifold`, `only` and `set={a: 2}` say which part of the result is wanted.
    - `memory="4GB"`, `time_limit=60` and `threads` limit the work. `progress` is a bool, or a
      function of the fraction done and the last step; by default a terminal or notebook has a bar.

    `verify=True` puts the result back into the equations, and raises `VerificationError` unless
    the residuals vanish. Bad input raises `InputError`, and each note is a `Note` warning.
    """
    return derived(equations, verify, options)


def derived(equations: Any, verify: bool, options: Mapping[str, Any]) -> Model:
    source, names = source_of(equations, chosen(options, Options.__annotations__))
    with work(options) as resources:
        if verify:
            native, (passed, report) = source.problem().derive_verified(resources)
            if not passed:
                raise VerificationError(report)
        else:
            native = source.problem().derive(resources)
    model = Model(native, names, source)
    if names.given and False in model.assumptions:
        raise InputError(
            "the derivation assumed a sign that your symbols rule out; write a negative constant "
            "as minus a positive one"
        )
    for note in model.notes:
        warnings.warn(note, Note, stacklevel=3)
    return model


def table(equations: Any, *, verify: bool = False, **options: Unpack[Options]) -> Table:
    """Counts a model's terms at each order. It takes what `derive` does."""
    limits: Any = {key: own for key, own in options.items() if key in Limits.__annotations__}
    return derived(equations, verify, options).table(**limits)


@dataclass(frozen=True)
class Limit:
    """One coefficient, as the number of modes K grows.

    `trend` is `"converges"`, with a `value` and an estimate of its `error`; `"diverges"`, about
    like K to the `exponent`; or `"unsettled"`. It is judged from the `samples`, and not proved.
    """

    term: str
    samples: dict[int, float]
    trend: str
    value: float | None
    error: float | None
    exponent: float | None


def limit(equations: Any, **options: Unpack[Options]) -> list[Limit]:
    """Follows the noise-induced drift of a PDE's model as its modes grow to `modes`, or to 48.

    With `model="strong"` it follows the terms that are linear in the noise. It takes what `derive`
    does.
    """
    keywords = chosen(options, Options.__annotations__)
    keywords.setdefault("modes", USUAL_MODES)
    problem = source_of(equations, keywords)[0].problem()
    with work(options) as resources:
        found = problem.limits(int(keywords["modes"]), resources)
    return [Limit(term, dict(samples), *rest) for term, samples, *rest in found]  # type: ignore[arg-type]


def from_json(text: str | bytes, **limits: Unpack[Limits]) -> Model:
    """The model that `Model.to_json` or `slowfold derive --format json` wrote."""
    chosen(limits, Limits.__annotations__)
    with work(limits) as resources:
        json = text.encode() if isinstance(text, str) else bytes(text)
        return Model(_native.Model.from_json(json, resources), Names(), None)


def load(path: str | os.PathLike[str], **limits: Unpack[Limits]) -> Model:
    """The model that `Model.save` or `slowfold derive --format json` put in a file."""
    return from_json(read(path), **limits)


def gallery() -> dict[str, str]:
    """The built-in models: each name, with the text of its model file."""
    return {name: _native.Problem(name, None, []).text for name in _native.gallery()}
