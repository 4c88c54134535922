"""SymPy's expressions as the engine's text."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import sympy
from sympy.core.function import AppliedUndef
from sympy.printing.str import StrPrinter

from ._errors import InputError

#: SymPy's functions that the engine has, and those that are one over such a function.
FUNCTIONS = {name: name for name in ("exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh")}
FUNCTIONS |= {"Abs": "abs", "Max": "max", "Min": "min"}
RECIPROCALS = {"cot": "tan", "sec": "cos", "csc": "sin", "coth": "tanh", "sech": "cosh"}
RECIPROCALS |= {"csch": "sinh"}


class Printer(StrPrinter):  # type: ignore[misc]
    """Leaves arithmetic to SymPy, and refuses whatever the engine might take for something else."""

    def __init__(
        self, names: dict[Any, str], axes: dict[Any, str], respell: Callable[[str], str]
    ) -> None:
        super().__init__()
        self.names, self.axes, self.respell = names, axes, respell

    def _print(self, value: Any, **settings: Any) -> str:
        value = sympy.sympify(value, strict=True)
        if name := self.names.get(value) or self.axes.get(value):
            return name
        if isinstance(value, sympy.Derivative):
            return self.derivative(value)
        if isinstance(value, sympy.Indexed):
            return self.site(value)
        if value.is_Symbol:
            if (name := self.respell(value.name)).isidentifier():
                return name
            raise InputError(f"the equations have no symbol {value}")
        if value.is_Float:
            # The decimal that was typed, and not the binary fraction that holds it.
            return repr(float(value)) if value == sympy.Float(float(value)) else str(value)
        if value == sympy.E:
            return "exp(1)"
        if value.is_Rational or value.is_Add or value.is_Mul or value.is_Pow or value == sympy.pi:
            return str(super()._print(value, **settings))
        if value.is_Equality:
            return " = ".join(map(self._print, value.args))
        return self.call(value)

    def call(self, value: Any) -> str:
        name = "" if isinstance(value, AppliedUndef) else type(value).__name__
        if name in FUNCTIONS:
            return f"{FUNCTIONS[name]}({', '.join(map(self._print, value.args))})"
        if name in RECIPROCALS:
            return f"(1/{RECIPROCALS[name]}({self._print(value.args[0])}))"
        raise InputError(
            f"{value} cannot be used; equations may hold real numbers, symbols, powers, and "
            + ", ".join(sorted(FUNCTIONS | RECIPROCALS))
        )

    def derivative(self, value: Any) -> str:
        by = "".join(self.axes.get(own, "?") for own in value.variables)
        if value.expr in self.names and set(by) in ({"x"}, {"t"}):
            name = self.names[value.expr]
            return f"{name}_{by}" if "x" in self.axes.values() else name + "'" * len(by)
        raise InputError(f"{value} is no derivative of an unknown in time alone or space alone")

    def site(self, value: Any) -> str:
        index = next((own for own, name in self.axes.items() if name == "i"), 0)
        if value.base in self.names and value.rank == 1 and (value.indices[0] - index).is_Integer:
            offset = int(value.indices[0] - index)
            return f"{self.names[value.base]}[i{offset:+}]".replace("+0", "")
        raise InputError(f"{value} is no site at a fixed offset from {index}")
