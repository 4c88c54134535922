"""A derived model."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, overload

from . import _native
from ._errors import InputError
from ._keywords import Form, Limits, Running, State, chosen
from ._names import Names, is_sympy
from ._runs import Comparison, Run, Sde, Summary, compare
from ._source import Source
from ._work import work

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._to_sympy import Builder

CODE_FORMATS = ("python", "c", "rust", "matlab")
#: How many terms a notebook shows.
SHOWN_TERMS = 40
#: The ensemble of a weak model's comparison, unless another is asked for.
USUAL_PATHS = 200


@dataclass(frozen=True)
class Verification:
    """Whether every residual vanishes to the order, and what was checked. It is true if so."""

    passed: bool
    report: str

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        return self.report


@dataclass(frozen=True)
class Table:
    """The number of terms at each order. `counts` is keyed by the powers of the `parameters`."""

    parameters: tuple[str, ...]
    counts: dict[tuple[int, ...], int]
    text: str

    def __repr__(self) -> str:
        return self.text


class Model:
    """The evolution on a slow manifold. `derive`, `load` and `from_json` make one.

    Its expressions are exact, and in your own symbols. On a grid, `U[j + 1]` is an amplitude and
    `phi[j, k]` the noise of mode k. `H(a, b, X)` is `H_a H_b X`, where `H_a X` is the bounded
    solution of `z' = -a z + X`. Rates that are not real and rational come together, as
    `F((p0, p1, …, 1), n, X)`: the nth derivative of the bounded solution of `p(d/dt) z = X`.

    What needs a part of the manifold that was not asked for derives it, unless the model was loaded.
    """

    def __init__(self, native: _native.Model, names: Names, source: Source | None) -> None:
        self._native, self._names, self._source = native, names, source
        self._with_part: dict[str, _native.Model] = {}

    @property
    def equations(self) -> str:
        """The equations as they were read: Stratonovich's, with any parameters that were put in."""
        return self._native.equations

    @property
    def order(self) -> str:
        """The error term."""
        return self._native.order

    @property
    def kind(self) -> str:
        """`"strong"`, `"weak"`, `"consolidated"` or `"drift"`."""
        return self._native.kind

    @property
    def calculus(self) -> str:
        """`"stratonovich"` or `"ito"`."""
        return self._native.calculus

    @property
    def notes(self) -> list[str]:
        """One sentence for each thing that was assumed or put in."""
        renamed = self._names.renamed()
        legend = [
            f"In text, JSON and code, your {own} is called {name}."
            for own, name in renamed.items()
            if _native.spelling(own) != name and not name.startswith("phi")
        ]
        return self._native.notes + legend

    @cached_property
    def _builder(self) -> Builder:
        from ._to_sympy import Builder

        return Builder(self._native, self._names)

    @property
    def symbols(self) -> dict[str, Any]:
        """The slow variables and the parameters, each by its name in text."""
        names = self._native.variables + self._native.parameters
        return {name: self._builder.symbol(name) for name in names}

    @cached_property
    def evolution(self) -> dict[Any, Any]:
        """Each slow variable's rate of change; on a grid, that of element j away from any end."""
        return self._builder.sums(self._native.variables, self._native.terms("evolution")[0])

    @cached_property
    def manifold(self) -> dict[Any, Any]:
        """Each variable of the system in terms of the slow ones; on a grid, at the grid point."""
        terms = self._holding("grid", {}).terms("manifold")[0]
        return self._builder.sums(self._native.system_variables, terms)

    @cached_property
    def edges(self) -> dict[str, list[dict[Any, Any]]]:
        """For `"left"` and `"right"`, the evolution of each element j that a boundary changes."""
        sums, variables = self._builder.sums, self._native.variables
        return {
            side: [sums(variables, terms) for terms in self._native.terms(side)]
            for side in ("left", "right")
        }

    @cached_property
    def start(self) -> dict[Any, dict[Any, Any]]:
        """For each slow variable, a vector z over the system's variables. A state u is followed by
        the path on the manifold w that starts where each `z·(u - w)` is zero. A grid has none."""
        vectors = [] if self._native.has_grid else self._holding("start", {}).terms("start")
        return {
            self._builder.symbol(slow): self._builder.sums(self._native.system_variables, terms)
            for slow, terms in zip(self._native.variables, vectors, strict=False)
        }

    @property
    def assumptions(self) -> list[Any]:
        """Where the model holds, as SymPy's conditions. `decays(p0, p1, …, 1)` says that every
        root of that polynomial has a negative real part."""
        return self._builder.assumptions()

    def _holding(self, part: str, limits: Mapping[str, Any]) -> _native.Model:
        """This model with just that part of its manifold."""
        if part not in self._with_part:
            try:
                self._with_part[part] = self._native.with_manifold(part)
            except InputError:
                if self._source is None:
                    raise
                with work(limits) as resources:
                    problem = self._source.plus(("manifold", part)).problem()
                    self._with_part[part] = problem.derive(resources)
        return self._with_part[part]

    def to(self, **form: Unpack[Form]) -> Model:
        """The same model in another form, such as `model="weak", calculus="ito"`; or with
        `only="sigma^2"` one order of it; or with `set={h: 1}` exact values in it."""
        keywords = self._names.keywords(chosen(form, Form.__annotations__))
        with work(form) as resources:
            native = self._native.changed(keywords, resources)
        return Model(native, self._names, self._source and self._source.plus(*keywords))

    def verify(self, **limits: Unpack[Limits]) -> Verification:
        """Derives the model again with its whole manifold, and puts that back into the equations.
        A model that was loaded is checked as it is, so it must be strong and hold that manifold."""
        chosen(limits, Limits.__annotations__)
        with work(limits) as resources:
            if self._source is None:
                return Verification(*self._native.verify(resources))
            return Verification(*self._source.problem().derive_verified(resources)[1])

    def table(self, **limits: Unpack[Limits]) -> Table:
        """Counts the terms at each order."""
        chosen(limits, Limits.__annotations__)
        with work(limits) as resources:
            data, text = self._native.table(resources)
        rows = json.loads(data)["counts"]
        named = {name for row in rows for name in row["powers"]}
        words = self.order.replace("+", ",").split(",")
        names = dict.fromkeys(word.split("^")[0].strip() for word in words)
        parameters = tuple(name for name in names if name in named)
        counts = {
            tuple(row["powers"].get(name, 0) for name in parameters): row["terms"] for row in rows
        }
        return Table(parameters, counts, text.rstrip())

    def export(
        self,
        format: str = "text",
        *,
        shifts: bool = False,
        digits: int | None = None,
        width: int | None = None,
        name: str | None = None,
        **limits: Unpack[Limits],
    ) -> str:
        """The model as `"text"`, `"ascii"`, `"latex"`, `"latex-document"`, `"json"`, `"sympy"` or
        `"reduce"`; or as code that runs, in `"python"`, `"c"`, `"rust"` or `"matlab"`."""
        chosen(limits, Limits.__annotations__)
        style = {"shifts": shifts, "digits": digits, "width": width, "name": name}
        native = self._native
        if (
            format in CODE_FORMATS
            and self._source
            and "manifold" not in dict(self._source.keywords)
        ):
            native = self._holding("grid", limits)
        with work(limits) as resources:
            return native.render(format, self._names.keywords(chosen(style, style)), resources)

    def equivalent_pde(self, power: int | None = None, format: str = "text") -> str:
        """The PDE that a grid model's noise-free terms solve, to a power of h or its first error."""
        with work({}) as resources:
            return self._native.equivalent_pde(
                None if power is None else str(power), format, resources
            )

    def to_json(self) -> str:
        """The whole model, which `from_json` and the command read back."""
        return self.export("json")

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the model's JSON to a file, whole or not at all."""
        text, target = self.to_json(), Path(path).resolve()
        draft = target.with_name(f".slowfold-{os.getpid()}-{id(text)}")
        try:
            draft.touch(0o600 if target.exists() else 0o666, exist_ok=False)
            draft.write_text(text, encoding="utf-8")
            if target.exists():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)

    def _setup(self, keywords: dict[str, Any]) -> tuple[_native.Setup, bool]:
        """The choices about a run over those of a model file, and whether it has a `start`."""
        problem = self._source and self._source.problem()
        texts = []
        if problem and problem.values:
            free = set(self._native.parameters)
            usual = [own for own in problem.values.split(", ") if own.split("=")[0] in free]
            texts += [("values", own) for own in usual]
        if problem and problem.start and not {"initial", "start"} & set(keywords):
            texts.append(("start", problem.start))
        numbers = None
        initial = keywords.get("initial")
        if hasattr(initial, "__len__") and not isinstance(initial, str | Mapping):
            if is_sympy(initial) or getattr(initial, "ndim", 1) != 1:
                raise InputError("initial must be a number, a formula, a dict or a flat list")
            numbers = [float(own) for own in keywords.pop("initial")]
        texts += [own for own in self._names.keywords(keywords) if own[1]]
        return _native.Setup(texts, numbers), "start" in dict(texts)

    @overload
    def simulate(
        self,
        *,
        paths: int | range = ...,
        summary: Literal[False] = ...,
        manifold: Literal["none", "grid"] = ...,
        microscale: bool = ...,
        differences: int | None = ...,
        **run: Unpack[Running],
    ) -> Run: ...
    @overload
    def simulate(
        self,
        *,
        paths: int | range = ...,
        summary: Literal[True],
        manifold: Literal["none", "grid"] = ...,
        microscale: bool = ...,
        differences: int | None = ...,
        **run: Unpack[Running],
    ) -> Summary: ...
    def simulate(
        self,
        *,
        paths: int | range = 1,
        summary: bool = False,
        manifold: Literal["none", "grid"] = "none",
        microscale: bool = False,
        differences: int | None = None,
        **run: Unpack[Running],
    ) -> Run | Summary:
        """Runs the model along `paths` of its noise, which `seed` and their numbers fix.

        `values` gives the parameters, over those of a model file. `initial` gives the slow
        variables: a number, a formula, a dict or a list. In its place, `start` gives a state of
        the system itself. `time`, `samples`, `step` and `elements` are as in the command.

        `summary=True` keeps only means and variances. `manifold="grid"` also records the system's
        own variables. `microscale=True` runs the equations themselves, and `differences=n` runs
        finite differences with n points to an element.
        """
        setup, has_start = self._setup(chosen(run, Running.__annotations__))
        needed = "start" if has_start else "grid" if microscale else manifold
        native = self._holding(needed, run)
        method = (microscale, differences and counts([differences])[0], summary)
        with work(run) as resources:
            numbers = self._names.argument("paths", paths)
            record = _native.simulate(native, setup, numbers, method, resources)
        return (Summary if summary else Run)._of(record, self._names)

    def compare(
        self,
        *,
        paths: int | range | None = None,
        differences: Sequence[int] = (),
        **run: Unpack[Running],
    ) -> Comparison:
        """Runs the model beside the system that it stands for. It takes what `simulate` does.

        A strong model follows one path of the same noise. A weak model, or any with `paths`, is
        compared by means and variances, of 200 paths unless you say.
        """
        setup, has_start = self._setup(chosen(run, Running.__annotations__))
        native = self._holding("start" if has_start else "grid", run)
        if paths is None and self.kind != "strong":
            paths = USUAL_PATHS
        numbers = None if paths is None else self._names.argument("paths", paths)
        with work(run) as resources:
            return compare(native, setup, counts(differences), numbers, self._names, resources)

    def sde(self, **state: Unpack[State]) -> Sde:
        """The model's drift and diffusion as functions, at these `values` and on these `elements`."""
        setup, has_start = self._setup(chosen(state, State.__annotations__))
        native = self._holding("start", state) if has_start else self._native
        with work(state) as resources:
            return Sde(_native.Sde(native, setup, resources))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self._native == other._native

    def __hash__(self) -> int:
        return hash((self.equations, self.order))

    def __getstate__(self) -> tuple[str, Names, Source | None]:
        return self.to_json(), self._names, self._source

    def __setstate__(self, state: tuple[str, Names, Source | None]) -> None:
        with work({}) as resources:
            native = _native.Model.from_json(state[0].encode(), resources)
        Model.__init__(self, native, *state[1:])

    def __str__(self) -> str:
        legend = self.notes[len(self._native.notes) :]
        return "\n".join([self.export().rstrip(), *legend])

    def __repr__(self) -> str:
        return f"<{self.kind} model of {self.equations}, to O({self.order})>"

    def _repr_latex_(self) -> str:
        with work({}) as resources:
            return f"$\\displaystyle {self._native.preview(SHOWN_TERMS, resources).strip()}$"


def counts(points: Sequence[int]) -> list[int]:
    if not all(0 < own < 1 << 16 for own in points):
        raise InputError("differences needs a positive number of points to an element")
    return list(points)
