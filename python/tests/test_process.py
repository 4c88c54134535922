"""Imports, limits, signals, threads and forks."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading

import pytest

import slowfold

ENDLESS = "sigma^4, alpha^9, gamma^9"


def test_deriving_loads_no_heavy_package() -> None:
    script = (
        "import sys, slowfold; slowfold.derive('burgers').to_json(); "
        "assert not {'sympy', 'numpy', 'matplotlib'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def test_limits_hold_in_every_call() -> None:
    with pytest.raises(slowfold.LimitError, match="time limit"):
        slowfold.derive("burgers", order=ENDLESS, time_limit=0.3)
    with pytest.raises(slowfold.LimitError, match="memory budget of 30 MB; the order reached"):
        slowfold.derive("burgers", order=ENDLESS, memory="30MB")
    with pytest.raises(slowfold.LimitError, match="time limit"):
        slowfold.derive("pair").simulate(paths=10**9, summary=True, time_limit="200ms")


def test_a_limit_ends_with_its_call() -> None:
    model = slowfold.derive("pair", time_limit=2)
    threading.Event().wait(2.1)
    assert model.to(model="weak").kind == "weak"


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_an_interrupt_from_another_thread_stops_the_work() -> None:
    old = signal.signal(signal.SIGINT, signal.default_int_handler)
    # The timer's thread can run only if the work has let go of the GIL.
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    try:
        with pytest.raises(KeyboardInterrupt):
            slowfold.derive("burgers", order=ENDLESS, time_limit=60)
    finally:
        signal.signal(signal.SIGINT, old)
    assert slowfold.derive("pair").verify()


def test_progress_is_told_and_may_stop_the_work() -> None:
    def stop(done: float, last: str) -> None:
        raise ZeroDivisionError(done, last)

    with pytest.raises(ZeroDivisionError) as caught:
        slowfold.derive("burgers", order=ENDLESS, progress=stop, time_limit=60)
    assert 0 < caught.value.args[0] < 1


def test_the_bar_is_shown_and_wiped(capsys: pytest.CaptureFixture[str]) -> None:
    with pytest.raises(slowfold.LimitError):
        slowfold.derive("burgers", order=ENDLESS, progress=True, time_limit=3)
    shown = capsys.readouterr().err
    assert "s [" in shown and shown.endswith(" \r")


@pytest.mark.skipif(sys.platform != "linux", reason="forks")
def test_a_forked_process_can_work_too() -> None:
    model = slowfold.derive("burgers")
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(slowfold.derive, ["burgers"]).get(60) == model
