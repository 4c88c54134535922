"""The user's symbols, their names in the engine, and values as the engine's text."""

from __future__ import annotations

import numbers
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ._errors import InputError

#: The keywords whose texts name symbols.
SYMBOLIC = {"order", "only", "set", "values", "noises", "at", "slow", "domain", "left", "right"}
SYMBOLIC |= {"initial", "start"}


def is_sympy(value: object) -> bool:
    """Tells without loading SymPy."""
    return hasattr(value, "free_symbols")


@dataclass
class Names:
    """What each name in the engine stands for. Equations given as text need none of this."""

    #: The user's symbols, functions and indexed bases, each with its name in the engine.
    given: dict[Any, str] = field(default_factory=dict)
    #: The user's time, position and lattice index, likewise.
    axes: dict[Any, str] = field(default_factory=dict)
    #: The names that belong to the model, even if a symbol of the user's has one of them.
    reserved: frozenset[str] = frozenset()
    #: The model's own symbols that had to be told apart from the user's.
    dummies: dict[str, Any] = field(default_factory=dict)

    def renamed(self) -> dict[str, str]:
        """The engine's name for each of the user's names that it could not take."""
        return {own.name: name for own, name in self.given.items() if own.name != name}

    def respell(self, text: str) -> str:
        """A text in the user's names, as one in the engine's."""
        taken = self.reserved | set(self.given.values())
        renamed = {own: name for own, name in self.renamed().items() if own not in taken}
        if not renamed:
            return text
        names = "|".join(map(re.escape, sorted(renamed, key=len, reverse=True)))
        return re.sub(rf"(?<![\w|])({names})(?=_x+\b|(?!\w))", lambda m: renamed[m[0]], text)

    def keywords(self, chosen: Mapping[str, Any]) -> list[tuple[str, str]]:
        """Each keyword with the text that its flag would have."""
        return [(key, self.argument(key, value)) for key, value in chosen.items()]

    def argument(self, key: str, value: Any) -> str:
        if isinstance(value, range) and value.step == 1:
            return f"{value.start}..{value.stop}"
        if key not in SYMBOLIC:
            return str(value)
        if isinstance(value, Mapping):
            return ", ".join(f"{self.write(own)} = {self.write(to)}" for own, to in value.items())
        if isinstance(value, Iterable) and not isinstance(value, str) and not is_sympy(value):
            return (".." if key == "domain" else ", ").join(map(self.write, value))
        return self.write(value)

    def write(self, value: Any) -> str:
        """A text, a number or a SymPy expression, as the engine's text."""
        if isinstance(value, str):
            return self.respell(value)
        if is_sympy(value):
            return self.formula(value)
        if isinstance(value, numbers.Rational):
            return str(value) if value.denominator == 1 else f"({value})"
        if isinstance(value, numbers.Real) and abs(float(value)) < float("inf"):
            return repr(float(value))
        raise InputError(f"{value!r} is no text, finite real number or SymPy expression")

    def formula(self, value: Any) -> str:
        """A SymPy expression as the engine's text."""
        from ._printer import Printer

        made = {own: name for name, own in self.dummies.items()}
        printer = Printer(self.given | made, self.axes, self.respell)
        return str(printer.doprint(value)).replace("**", "^")
