"""The keywords that calls take. Each is a flag of the command, and takes that flag's text too."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, Literal, TypedDict

Values = str | Mapping[Any, Any] | None
Conditions = str | Mapping[Any, Any] | Sequence[Any] | None
Symbols = Any


class Limits(TypedDict, total=False):
    """What one call may use."""

    memory: int | str | None
    time_limit: float | str | None
    threads: int | None
    progress: bool | Callable[[float, str], object] | None


class Form(Limits, total=False):
    """What can be changed once a model is derived."""

    model: Literal["strong", "weak", "consolidated", "drift"] | None
    covariance: Literal["published", "exact"] | None
    calculus: Literal["stratonovich", "ito"] | None
    basis: Literal["ordered", "reduced"] | None
    fine_noises: bool
    only: Any
    set: Values


class Options(Form, total=False):
    """What to derive."""

    order: str | None
    modes: int | None
    forced_modes: int | range | str | None
    noise: Literal["modes", "white", "alternating"] | None
    noises: Symbols
    projection: Literal["published", "overlap"] | None
    input_calculus: Literal["stratonovich", "ito"] | None
    spacing: str | None
    manifold: Literal["none", "grid", "field", "start"] | None
    at: Values
    slow: Symbols
    keep: Literal["centre", "slow"] | None
    domain: str | tuple[Any, Any] | None
    left: Conditions
    right: Conditions


class State(Limits, total=False):
    """The parameters, the grid and the start of a system of SDEs."""

    values: Values
    elements: int | None
    initial: Any
    start: Values


class Running(State, total=False):
    """Those, and the course of a run."""

    time: float | None
    samples: int | None
    step: float | None
    seed: int | None


def chosen(given: Mapping[str, Any], known: Collection[str]) -> dict[str, Any]:
    """The keywords that say something, but for the limits. One that is not known is an error."""
    for key in given:
        if key not in known:
            raise TypeError(f"there is no keyword {key!r}; choose from {', '.join(sorted(known))}")
    return {
        key: value
        for key, value in given.items()
        if value is not None and value is not False and key not in Limits.__annotations__
    }
