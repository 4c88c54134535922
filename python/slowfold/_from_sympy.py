"""SymPy's equations as text, under names that the engine is seen to read rightly."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from . import _native
from ._errors import InputError
from ._names import Names, is_sympy
from ._work import work

NOISE = re.compile(r"phi\d*")
#: These are noises where they are functions of time, as they are in text.
NOISY_FUNCTION = re.compile(r"(phi|xi|eta|φ|ξ|η)_?\d*")


@dataclass
class System:
    """Equations, and the part that each symbol plays in them."""

    #: A left side is a variable, for its rate of change, or else any expression.
    sides: list[tuple[Any, Any]]
    are_rates: list[bool]
    roles: dict[Any, str]
    axes: dict[Any, str]
    keywords: dict[str, Any]

    def text(self, names: Names) -> str:
        def left(side: Any, is_rate: bool) -> str:
            if not is_rate:
                return names.formula(side)
            mark = "'" if set(self.axes.values()) <= {"t"} else "_t"
            return names.given[unknown(side)] + mark

        pairs = zip(self.sides, self.are_rates, strict=True)
        return "; ".join(f"{left(a, is_rate)} = {names.formula(b)}" for (a, b), is_rate in pairs)


def unknown(value: Any) -> Any:
    return value.base if isinstance(value, sympy.Indexed) else value


def expression(value: Any) -> Any:
    try:
        # Strictly, since SymPy reads text by evaluating it.
        return sympy.sympify(value, strict=True).doit()
    except (sympy.SympifyError, AttributeError):
        raise InputError(f"{value!r} is no SymPy expression") from None


def sides_of(equations: Any) -> tuple[list[tuple[Any, Any]], list[bool]]:
    if isinstance(equations, Mapping):
        sides = [(expression(left), expression(right)) for left, right in equations.items()]
        return sides, [
            isinstance(left, sympy.Symbol | AppliedUndef | sympy.Indexed) for left, _ in sides
        ]
    listed = list(equations) if isinstance(equations, Iterable) else [equations]
    if not all(isinstance(own, sympy.Equality) for own in listed):
        raise InputError(
            "give text, a path, a built-in name, SymPy's Eq or a list of them, "
            "or a dict from each variable to its rate of change"
        )
    return [(expression(own.lhs), expression(own.rhs)) for own in listed], [False] * len(listed)


def leaves(value: Any) -> Iterator[Any]:
    """The symbols, functions and indexed bases in an expression, or in a keyword's value."""
    if isinstance(value, sympy.Symbol | AppliedUndef | sympy.Indexed | sympy.IndexedBase):
        yield unknown(value)
    elif isinstance(value, sympy.Derivative):
        yield from leaves(value.expr)
    elif is_sympy(value):
        yield from leaves(value.args)
    elif isinstance(value, Mapping):
        yield from leaves(list(value.items()))
    elif isinstance(value, Iterable) and not isinstance(value, str):
        for part in value:
            yield from leaves(part)


def axes_of(sides: list[tuple[Any, Any]], symbols: list[Any], rates: list[Any]) -> dict[Any, str]:
    """Which symbols are time, position and the index of a lattice."""
    functions = [own for own in symbols if isinstance(own, AppliedUndef)]
    arguments = list(dict.fromkeys(argument for own in functions for argument in own.args))
    if not all(own.is_Symbol for own in arguments) or len(arguments) > 2:
        listed = ", ".join(map(str, functions))
        raise InputError(
            f"each of {listed} must be a function of time, and perhaps of one position"
        )

    times = [own for own in arguments or symbols if own.name == "t" and own not in rates]
    if len(arguments) == 2 and not times:
        lefts = [own for left, _ in sides for own in left.atoms(sympy.Derivative)]
        times = list({by for own in lefts for by in own.variables})
        if len(times) != 1:
            raise InputError(f"call the time `t`, to tell {arguments[0]} from {arguments[1]}")
    axes = dict.fromkeys(times[:1] or arguments, "t")
    axes |= {own: "x" for own in arguments if own not in axes}
    sites = [left for left, _ in sides if isinstance(left, sympy.Indexed)]
    return axes | {own.indices[0]: "i" for own in sites[:1]}


def system_of(equations: Any, keywords: dict[str, Any]) -> System:
    sides, are_rates = sides_of(equations)
    if not sides:
        raise InputError("there are no equations")
    beside = [keywords.get(key) for key in ("at", "domain", "left", "right")]
    symbols = list(dict.fromkeys(leaves([sides, beside])))
    rates = [unknown(left) for (left, _), is_rate in zip(sides, are_rates, strict=True) if is_rate]
    axes = axes_of(sides, symbols, rates)

    derivatives = [own for pair in sides for side in pair for own in side.atoms(sympy.Derivative)]
    variables = {own.expr for own in derivatives if axes.get(own.variables[0]) == "t"} | set(rates)
    declared = keywords.pop("noises", None)
    if declared is not None:
        listed = re.split(r"[,\s]+", declared) if isinstance(declared, str) else declared
        declared = [listed] if is_sympy(listed) else list(listed)
        for noise in declared:
            if not any(noise in (own, own.name) for own in symbols if own not in variables):
                raise InputError(
                    f"{noise} is named as a noise, but the equations have no such noise"
                )

    def role(own: Any) -> str:
        if own in variables:
            return "variable"
        if declared is not None:
            is_noise = own in declared or own.name in declared
        else:
            is_noise = bool((NOISE if own.is_Symbol else NOISY_FUNCTION).fullmatch(own.name))
        if not is_noise and not isinstance(own, sympy.Symbol):
            raise InputError(f"{own} has no equation; if it is a white noise, list it in `noises`")
        return "noise" if is_noise else "parameter"

    roles = {own: role(own) for own in symbols if own not in axes}
    noises = [own for own in roles if roles[own] == "noise"]
    if "x" in axes.values() and not all(NOISE.fullmatch(own.name) for own in noises):
        keywords.setdefault("noise", "white")
    return System(sides, are_rates, roles, axes, keywords)


def safe_names(system: System, reserved: frozenset[str]) -> Names:
    """Names that mean nothing to the engine, but for those of the noises."""
    taken = {own.name.replace("_", "") for own in system.roles}
    noises = [own for own, role in system.roles.items() if role == "noise"]
    given: dict[Any, str] = {}
    for own, role in system.roles.items():
        numbered = (f"{'phi' if role == 'noise' else 'q'}{n}" for n in itertools.count(1))
        if role == "noise" and NOISE.fullmatch(own.name) and own.name not in given.values():
            given[own] = own.name
        else:
            choices = itertools.chain(["phi"] if noises == [own] else [], numbered)
            given[own] = next(name for name in choices if name not in taken)
        taken.add(given[own])
    return Names(given, system.axes, reserved)


def reading(system: System, names: Names) -> set[Any]:
    """The symbols that the engine reads as they are meant, under these names."""
    problem = _native.Problem(system.text(names), None, names.keywords(system.keywords))
    with work({"progress": False}) as resources:
        roles = dict(problem.roles(resources))
    return {own for own, name in names.given.items() if roles.get(name) == system.roles[own]}


def translate(equations: Any, keywords: dict[str, Any]) -> tuple[str, Names, dict[str, Any]]:
    """The equations' text, its names, and the keywords that go with it."""
    system = system_of(equations, dict(keywords))
    axes = set(system.axes.values())
    # A PDE knows of no grid, so an `h` in it is the user's own. A lattice's is its spacing.
    reserved = frozenset({"gamma"} if "i" in axes else ())
    if "x" in axes and "domain" not in keywords:
        reserved = frozenset({"gamma", "h"})
    names = safe_names(system, reserved)
    wishes = {
        own: name
        for own, role in system.roles.items()
        if role != "noise" and (name := _native.spelling(own.name)) and name not in reserved
    }

    def renamed(symbols: list[Any]) -> Names | None:
        given = names.given | {own: wishes[own] for own in symbols}
        return replace(names, given=given) if len(set(given.values())) == len(given) else None

    refusal = None
    if wished := renamed(list(wishes)):
        try:
            if reading(system, wished) == set(system.roles):
                return system.text(wished), wished, system.keywords
        except InputError as error:
            refusal = error
    try:
        expected = reading(system, names)
    except InputError as error:
        # No name is at fault, so the error is best read in the user's own.
        if refusal and letters_masked(refusal, wished) == letters_masked(error, names):
            raise refusal from None
        error.args = (f"{error}\n{legend(names)}",)
        raise

    # Each symbol gets its own name back unless that changes what is read. Halving finds which do.
    pending = [list(wishes)]
    while pending:
        symbols = pending.pop()
        trial = renamed(symbols)
        try:
            fits = trial is not None and reading(system, trial) >= expected
        except InputError:
            fits = False
        if trial and fits:
            names = trial
        elif len(symbols) > 1:
            pending += [symbols[len(symbols) // 2 :], symbols[: len(symbols) // 2]]
    return system.text(names), names, system.keywords


def letters_masked(error: InputError, names: Names | None) -> str:
    """What an error says, whatever the names."""
    known = set(names.given.values()) if names else set()
    return re.sub(r"[^\W_]+", lambda word: "" if word[0] in known else word[0], error.message)


def legend(names: Names) -> str:
    return (
        "Here " + ", ".join(f"{name} is your {own}" for own, name in names.renamed().items()) + "."
    )
