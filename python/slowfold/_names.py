"""The user's symbols, their names in the engine, and values as the engine's text."""

from __future__ import annotations

import numbers
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ._errors import InputError

#: SymPy's functions that the engine has, and those that are one over such a function.
FUNCTIONS = {name: name for name in ("exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh")}
FUNCTIONS |= {"Abs": "abs", "Max": "max", "Min": "min"}
RECIPROCALS = {"cot": "tan", "sec": "cos", "csc": "sin", "coth": "tanh", "sech": "cosh"}
RECIPROCALS |= {"csch": "sinh"}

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
        import sympy

        for names in (self.given, self.axes, {own: name for name, own in self.dummies.items()}):
            if value in names:
                return names[value]
        if value.is_Symbol:
            if (name := self.respell(value.name)).isidentifier():
                return name
            raise InputError(f"the equations have no symbol {value}")
        if value.is_Rational:
            return str(value) if value.is_Integer and value >= 0 else f"({value})"
        if value.is_Float:
            # The decimal that was typed, and not the binary fraction that holds it.
            is_double = value == sympy.Float(float(value))
            return f"({float(value)!r})" if is_double else f"({value})"
        if value in (sympy.pi, sympy.E):
            return "pi" if value == sympy.pi else "exp(1)"
        if isinstance(value, sympy.Derivative):
            return self.derivative(value)
        if isinstance(value, sympy.Indexed):
            return self.site(value)

        parts = [self.formula(part) for part in value.args]
        name = type(value).__name__
        if value.is_Equality:
            return " = ".join(parts)
        if value.is_Add:
            return f"({' + '.join(parts)})"
        if value.is_Mul:
            return "*".join(parts)
        if value.is_Pow:
            return f"({parts[0]})^({parts[1]})"
        if not isinstance(value, sympy.core.function.AppliedUndef):
            if name in FUNCTIONS:
                return f"{FUNCTIONS[name]}({', '.join(parts)})"
            if name in RECIPROCALS:
                return f"(1/{RECIPROCALS[name]}({parts[0]}))"
        raise InputError(
            f"{value} cannot be used; equations may hold real numbers, symbols, powers, and "
            + ", ".join(sorted(FUNCTIONS | RECIPROCALS))
        )

    def derivative(self, value: Any) -> str:
        by = "".join(self.axes.get(own, "?") for own in value.variables)
        if value.expr in self.given and set(by) in ({"x"}, {"t"}):
            name = self.given[value.expr]
            return f"{name}_{by}" if "x" in self.axes.values() else name + "'" * len(by)
        raise InputError(f"{value} is no derivative of an unknown in time alone or space alone")

    def site(self, value: Any) -> str:
        index = next((own for own, name in self.axes.items() if name == "i"), 0)
        if value.base in self.given and value.rank == 1 and (value.indices[0] - index).is_Integer:
            offset = int(value.indices[0] - index)
            return f"{self.given[value.base]}[i{offset:+}]".replace("+0", "")
        raise InputError(f"{value} is no site at a fixed offset from {index}")
