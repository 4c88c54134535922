"""A model's terms as SymPy's expressions, built from trees and never from text."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import sympy

from . import _native
from ._names import Names

#: `H(a, b, X)` is `H_a H_b X`, where `H_a X` is the bounded solution of `z' = -a z + X`.
H = sympy.Function("H")
#: `F((p0, p1, …, 1), n, X)` is the nth derivative of the bounded solution of `p(d/dt) z = X`.
F = sympy.Function("F")
#: `decays(p0, p1, …, 1)` says that every root of that polynomial has a negative real part.
DECAYS = sympy.Function("decays")


class Builder:
    """Builds the expressions of one model, in the user's symbols."""

    def __init__(self, model: _native.Model, names: Names) -> None:
        self.model, self.names = model, names
        self.symbols = {name: own for own, name in names.given.items()}
        self.symbols |= {name: own for own, name in names.axes.items() if name == "t"}
        self.users = {own.name for own in names.given}
        self.unit = self.tree(model.rate_unit)

    def symbol(self, name: str) -> Any:
        if name not in self.symbols:
            facts = {"positive": True} if name == "h" and self.model.has_grid else {}
            if name in self.users:
                made = self.names.dummies.setdefault(name, sympy.Dummy(name, **facts))
            else:
                made = sympy.Symbol(name, **facts)
            self.symbols[name] = made
        return self.symbols[name]

    def tree(self, tree: tuple[Any, ...]) -> Any:
        match tree:
            case ("number", above, below):
                return sympy.Rational(int(above, 16), int(below, 16))
            case ("float", value):
                return sympy.Float(value)
            case ("name", name):
                return self.symbol(name)
            case ("sum", terms):
                return sympy.Add(*map(self.tree, terms))
            case ("product", factors):
                return sympy.Mul(*map(self.tree, factors))
            case ("power", base, exponent):
                return sympy.Pow(self.tree(base), self.tree(exponent))
            case ("call", function, argument):
                return getattr(sympy, function)(self.tree(argument))
        return sympy.pi

    def indexed(self, name: str, indices: list[Any]) -> Any:
        own = self.symbol(name)
        if not indices:
            return own
        if not isinstance(own, sympy.IndexedBase):
            own = sympy.IndexedBase(own if own.is_Symbol else own.name)
        return own[tuple(indices)]

    def white(self, name: str, mode: int | None, offsets: list[int]) -> Any:
        # Only a lattice's fine noise has one offset, no mode, and a name from the equations.
        is_fine = mode is None and name.startswith("phi")
        element = self.symbol("j") * (2 if is_fine else 1) if offsets else 0
        return self.indexed(name, [element + at for at in offsets] + [mode] * (mode is not None))

    def random(self, factor: tuple[Any, ...]) -> Any:
        filters, white, product = factor
        value = self.white(*white) if white else sympy.Mul(*map(self.random, product))
        rates: list[Any] = []
        for polynomial, derivative in reversed(filters):
            degree = len(polynomial) - 1
            scaled = [
                self.tree(own) * self.unit ** (degree - k) for k, own in enumerate(polynomial)
            ]
            if degree == 1:
                rates.insert(0, scaled[0])
            else:
                inside = H(*rates, value) if rates else value
                value = F(sympy.Tuple(*scaled), derivative, inside)
                value, rates = value * self.unit ** (degree - 1 - derivative), []
        return H(*rates, value) if rates else value

    def sums(self, variables: Iterable[str], terms: list[tuple[Any, ...]]) -> dict[Any, Any]:
        """Each variable's symbol, with the sum of its terms."""
        parts: dict[str, list[Any]] = {variable: [] for variable in variables}
        for variable, coefficient, powers, roots, amplitudes, random in terms:
            term = sympy.Mul(
                self.tree(coefficient),
                *(self.symbol(name) ** power for name, power in powers),
                *(sympy.sqrt(self.symbol(name)) for name in roots),
                *(self.indexed(name, [self.symbol("j") + at]) for name, at in amplitudes),
                *map(self.random, random),
            )
            parts.setdefault(variable, []).append(term)
        return {self.symbol(variable): sympy.Add(*own) for variable, own in parts.items()}

    def assumptions(self) -> list[Any]:
        made = {"positive": lambda value: value > 0, "nonzero": lambda value: sympy.Ne(value, 0)}
        return [
            made.get(sort, DECAYS)(*map(self.tree, values))
            for sort, values in self.model.assumptions
        ]
