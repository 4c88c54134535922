"""Drawing with matplotlib, which is optional."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: More paths than this would hide each other.
MOST_PATHS = 20


def axes(given: Axes | None) -> Axes:
    if given is not None:
        return given
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError("plots need matplotlib: pip install matplotlib") from error
    return pyplot.subplots()[1]


def paths(ax: Axes, times: Any, rows: Any, label: str, colour: int, dashed: bool = False) -> None:
    if len(rows) > MOST_PATHS:
        label += f" ({MOST_PATHS} of {len(rows)} paths)"
    is_one = len(rows) == 1
    lines = ax.plot(
        times,
        rows[:MOST_PATHS].T,
        color=f"C{colour}",
        linestyle="--" if dashed else "-",
        linewidth=1.5 if is_one else 0.8,
        alpha=1 if is_one else 0.6,
    )
    lines[0].set_label(label)


def band(ax: Axes, times: Any, middle: Any, ends: Any, label: str, colour: int) -> None:
    ax.plot(times, middle, color=f"C{colour}", label=label)
    ax.fill_between(times, ends[:, 0], ends[:, 1], color=f"C{colour}", alpha=0.2, linewidth=0)


def finish(ax: Axes) -> Axes:
    ax.set_xlabel("t")
    ax.legend()
    return ax
