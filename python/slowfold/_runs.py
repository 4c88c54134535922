"""The results of runs, and the functions of an SDE."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from . import _native, _plots
from ._errors import InputError
from ._names import Names

if TYPE_CHECKING:
    import numpy as np
    from matplotlib.axes import Axes
    from numpy.typing import ArrayLike, NDArray

    Array = NDArray[np.float64]


def array(data: bytearray, *shape: int) -> Array:
    import numpy as np

    return np.frombuffer(data).reshape(shape)


@dataclass(frozen=True, eq=False, repr=False)
class Recorded:
    times: Array
    columns: list[str]
    step: float
    _featured: list[int]

    def _column(self, column: Any) -> int:
        name = getattr(column, "name", column)
        if name not in self.columns:
            raise KeyError(f"there is no column {name}; choose from {', '.join(self.columns)}")
        return self.columns.index(name)

    def _drawn(self, columns: Sequence[Any]) -> list[int]:
        return [self._column(own) for own in columns] or self._featured

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {', '.join(self.columns)} to t = {self.times[-1]:g}>"


def axes(record: _native.Record, names: Names) -> tuple[Array, list[str], float, list[int]]:
    import numpy as np

    own = {name: user for user, name in names.renamed().items()}
    columns = [re.sub(r"\w+", lambda m: own.get(m[0], m[0]), name) for name in record["columns"]]
    return np.array(record["times"]), columns, record["step"], record["featured"]


@dataclass(frozen=True, eq=False, repr=False)
class Run(Recorded):
    """Some paths. `values` is paths × `times` × `columns`, and `run["x"]` is paths × times."""

    values: Array

    @classmethod
    def _of(cls, record: _native.Record, names: Names) -> Run:
        shape = (-1, len(record["times"]), len(record["columns"]))
        return cls(*axes(record, names), array(record["values"], *shape))

    def __getitem__(self, column: Any) -> Array:
        return self.values[:, :, self._column(column)]

    def plot(self, *columns: Any, ax: Axes | None = None) -> Axes:
        """Draws the paths of some columns against time, with matplotlib."""
        ax = _plots.axes(ax)
        for colour, at in enumerate(self._drawn(columns)):
            _plots.paths(ax, self.times, self.values[:, :, at], self.columns[at], colour)
        return _plots.finish(ax)


@dataclass(frozen=True, eq=False, repr=False)
class Summary(Recorded):
    """The `mean` and `variance` of some paths, each `times` × `columns`. Their 95% confidence
    intervals have one more axis, with the lower end and the upper."""

    mean: Array
    variance: Array
    mean_interval: Array
    variance_interval: Array

    @classmethod
    def _of(cls, record: _native.Record, names: Names) -> Summary:
        cells = array(record["values"], len(record["times"]), len(record["columns"]), 2, 3)
        values, intervals = cells[..., 0], cells[..., 1:]
        parts = (values[:, :, 0], values[:, :, 1], intervals[:, :, 0], intervals[:, :, 1])
        return cls(*axes(record, names), *parts)

    def plot(self, *columns: Any, ax: Axes | None = None) -> Axes:
        """Draws the means of some columns with their intervals, with matplotlib."""
        ax = _plots.axes(ax)
        for colour, at in enumerate(self._drawn(columns)):
            label = f"mean of {self.columns[at]}"
            _plots.band(ax, self.times, self.mean[:, at], self.mean_interval[:, at], label, colour)
        return _plots.finish(ax)


@dataclass(frozen=True, eq=False)
class Comparison:
    """The `microscale` system beside the `model`, and on a grid beside `point_sampling` and any
    finer `differences`. Each is a `Run` of one path, or a `Summary`.

    For one path, `rms_error` has each one's distance from the microscale run, under `"model"`,
    `"point_sampling"` and the numbers of points. `relative_error` is that over the noise's effect.
    """

    microscale: Any
    model: Any
    point_sampling: Any
    differences: dict[int, Any]
    rms_error: dict[str | int, float] = field(default_factory=dict)
    relative_error: dict[str | int, float | None] = field(default_factory=dict)

    def plot(self, column: Any = None, ax: Axes | None = None) -> Axes:
        """Draws one column of every run, or its mean, with matplotlib."""
        runs = {"microscale": self.microscale, "model": self.model}
        runs |= {"point sampling": self.point_sampling} if self.point_sampling else {}
        runs |= {f"differences at h/{points}": own for points, own in self.differences.items()}
        at = self.microscale._drawn([] if column is None else [column])[0]
        ax, name = _plots.axes(ax), self.microscale.columns[at]
        for colour, (label, own) in enumerate(runs.items()):
            if isinstance(own, Run):
                _plots.paths(ax, own.times, own.values[:, :, at], label, colour, dashed=colour > 0)
            else:
                _plots.band(ax, own.times, own.mean[:, at], own.mean_interval[:, at], label, colour)
        ax.set_ylabel(name if isinstance(self.model, Run) else f"mean of {name}")
        return _plots.finish(ax)


def compare(
    model: _native.Model,
    setup: _native.Setup,
    points: list[int],
    paths: str | None,
    names: Names,
    resources: _native.Resources,
) -> Comparison:
    if paths is not None:
        truth, ours, sampled, finer = _native.compare_ensembles(
            model, setup, points, paths, resources
        )
        return Comparison(
            Summary._of(truth, names),
            Summary._of(ours, names),
            Summary._of(sampled, names) if sampled else None,
            {count: Summary._of(own, names) for count, own in zip(points, finer, strict=True)},
        )
    truth, first, second, rest = _native.compare_paths(model, setup, points, resources)
    scored: dict[str | int, Any] = {"model": first}
    scored |= {"point_sampling": second} if second else {}
    scored |= dict(zip(points, rest, strict=True))
    runs = {key: Run._of(own[0], names) for key, own in scored.items()}
    return Comparison(
        Run._of(truth, names),
        runs["model"],
        runs.get("point_sampling"),
        {count: runs[count] for count in points},
        {key: own[1] for key, own in scored.items()},
        {key: own[2] for key, own in scored.items()},
    )


class Sde:
    """A model as `dy = drift(t, y) dt + diffusion(t, y) dW`, with independent Wiener processes W.

    The `states` are the slow variables, and then a strong model's convolutions. `initial` is a
    state to start from, and `calculus` says how the equation is meant. `drift` suits SciPy's
    `solve_ivp`. `f` and `G` are the same two functions with time last, as sdeint wants them.
    """

    def __init__(self, native: _native.Sde) -> None:
        self._native = native
        self.states = native.states
        self.noises = native.noises
        self.calculus = native.calculus
        self.initial = array(native.initial, -1)

    def _state(self, y: ArrayLike) -> list[float]:
        import numpy as np

        state = np.asarray(y, dtype=float).ravel()
        if len(state) != len(self.states):
            raise InputError(f"a state has {len(self.states)} numbers, and not {len(state)}")
        return list(state.tolist())

    def drift(self, t: float, y: ArrayLike) -> Array:
        """The drift of each state."""
        return array(self._native.drift(t, self._state(y)), len(self.states))

    def diffusion(self, t: float, y: ArrayLike) -> Array:
        """The matrix with a row for each state, and a column for each noise."""
        return array(self._native.diffusion(t, self._state(y)), len(self.states), len(self.noises))

    def f(self, y: ArrayLike, t: float) -> Array:
        """`drift`, with time last."""
        return self.drift(t, y)

    def G(self, y: ArrayLike, t: float) -> Array:
        """`diffusion`, with time last."""
        return self.diffusion(t, y)
