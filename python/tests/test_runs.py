"""Simulation, comparison, plots and solvers."""

import json
from typing import Any

import numpy as np
import pytest
import sdeint
from matplotlib.figure import Figure
from scipy.integrate import solve_ivp
from test_derive import PAIR, command

import slowfold

RUN: Any = {"time": 2, "samples": 10, "seed": 1, "initial": 1, "values": {"e": 0.2, "sigma": 0.5}}


def test_paths_are_the_commands() -> None:
    run = slowfold.derive(PAIR).simulate(paths=3, **RUN)
    flags = "--paths 3 --time 2 --samples 10 --seed 1 --initial 1 --set e=0.2,sigma=0.5"
    printed = json.loads(command("simulate", PAIR, "--format", "json", *flags.split()).stdout)
    assert run.values.shape == (3, 11, 1) and run.columns == ["x"]
    assert run.times.tolist() == printed["times"]
    assert run.values.tolist() == [path["rows"] for path in printed["paths"]]
    assert (slowfold.derive(PAIR).simulate(paths=range(2, 3), **RUN)["x"] == run["x"][2:]).all()


def test_a_summary_is_that_of_the_paths() -> None:
    model = slowfold.derive(PAIR, model="weak")
    run, summary = model.simulate(paths=50, **RUN), model.simulate(paths=50, summary=True, **RUN)
    assert summary.mean == pytest.approx(run.values.mean(axis=0))
    assert summary.variance == pytest.approx(run.values.var(axis=0, ddof=1))
    assert summary.mean_interval[-1, 0, 0] < summary.mean[-1, 0] < summary.mean_interval[-1, 0, 1]


def test_a_model_file_gives_values_and_an_array_the_start() -> None:
    model = slowfold.derive("burgers", order="sigma^2, alpha^2+gamma^2")
    run = model.simulate(elements=4, initial=np.arange(4), time=0.1, samples=1)
    assert run.values[0, 0].tolist() == [0, 1, 2, 3, 1.5]


def test_a_start_is_projected() -> None:
    model = slowfold.derive("x' = y; y' = -2*y + e*x", order="e")
    run = model.simulate(start={"x": 1, "y": 1}, values={"e": 0})
    assert run.values[0, 0, 0] == pytest.approx(1.5)


def test_a_model_beats_point_sampling() -> None:
    found = slowfold.derive("lattice").compare(initial=1, time=0.5, samples=20)
    ours, sampled = found.relative_error["model"], found.relative_error["point_sampling"]
    assert ours and sampled and ours < sampled / 5
    distance = np.sqrt(np.mean((found.model.values - found.microscale.values)[:, 1:] ** 2))
    assert found.rms_error["model"] == pytest.approx(distance)


def test_a_weak_model_is_compared_by_ensembles() -> None:
    model = slowfold.derive("x' = e*(y^2 - x); y' = -y + sigma*phi", model="weak")
    found = model.compare(values="e=0.1, sigma=1", initial=0, time=10, samples=2, paths=60)
    assert found.model.mean[-1, 0] == pytest.approx(found.microscale.mean[-1, 0], abs=0.06)
    assert found.microscale.mean[-1, 0] > 0.2


def test_plots_draw_what_was_recorded() -> None:
    model = slowfold.derive(PAIR)
    run = model.simulate(paths=30, **RUN)
    ax = run.plot(ax=Figure().subplots())
    assert np.array_equal(ax.lines[1].get_ydata(), run["x"][1])
    assert ax.get_legend_handles_labels()[1] == ["x (20 of 30 paths)"]
    for paths in (None, 5):
        ax = model.compare(paths=paths, **RUN).plot("y", ax=Figure().subplots())
        assert ax.get_legend_handles_labels()[1] == ["microscale", "model"]


def test_other_solvers_take_the_drift_and_the_diffusion() -> None:
    model = slowfold.derive(PAIR, order="sigma^2, e^3")
    sde = model.sde(values={"e": 0.5, "sigma": 0.2}, initial=2)
    assert (sde.states, sde.noises, sde.calculus) == (["x"], ["phi"], "stratonovich")
    end = solve_ivp(sde.drift, (0, 4), sde.initial, rtol=1e-9, atol=1e-9).y[0, -1]
    assert end == pytest.approx(2 / 3)
    assert sde.diffusion(0, [2]) == pytest.approx(np.array([[-0.2]]))
    times = np.linspace(0, 4, 401)
    path = sdeint.stratHeun(sde.f, sde.G, sde.initial, times, dW=np.zeros((400, 1)))
    assert path[-1, 0] == pytest.approx(2 / 3, abs=1e-4)
    with pytest.raises(slowfold.InputError, match="1 numbers"):
        sde.drift(0, [1, 2])


def test_a_blow_up_and_a_missing_value_are_told_apart() -> None:
    model = slowfold.derive("x' = e*x^2; y' = -y")
    with pytest.raises(slowfold.NumericalError, match="blew up"):
        model.simulate(values={"e": 1}, initial=1, time=2)
    with pytest.raises(slowfold.InputError, match="no value"):
        model.simulate()
