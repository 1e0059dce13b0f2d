"""The installed package, against the field of a monopole."""

import math
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
import warnings
from pathlib import Path

import numpy as np
import pytest

import tdie

#: The monopole lies inside the body, so the field at the probe is known exactly.
MONOPOLE = np.array([0.1, 0.0, 0.05])
PROBE = np.array([0.3, 1.8, 0.4])
RANGE = float(np.linalg.norm(PROBE - MONOPOLE))

CUBE = np.array([[x, y, z] for x in (-1, 1) for y in (-1, 1) for z in (-1, 1)], dtype=np.float32)
SIDES = np.array(
    [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]]
)
CUBE_MESH = {"vertices": CUBE, "faces": SIDES}
HARD_CUBE = CUBE_MESH | {"boundary": "hard", "parts": {"front": [1]}}


def pulse(t):
    return np.exp(-0.5 * (t - 7.0) ** 2)


def scene(source_signal=pulse, **changes):
    """The monopole in a sphere, with whole tables replaced by `changes`."""
    return {
        "obstacle": [{"shape": "sphere", "radius": 1}],
        "source": [{"kind": "interior", "position": MONOPOLE, "signal": source_signal}],
        "time": {"end": 16},
        "solver": {"tolerance": 1e-3},
        "output": {"probes": PROBE[None]},
    } | changes


def assert_is_monopole(result, tolerance=1e-3):
    assert result.scattered.shape == (1, len(result.times))
    assert result.times[-1] > 15

    exact = pulse(result.times - RANGE) / (4 * np.pi * RANGE)
    assert np.abs(result.scattered[0] - exact).max() < tolerance * exact.max()


def command_status(*arguments):
    """Runs the package's `tdie` command, and returns its exit status."""
    command = Path(sys.executable).with_name("tdie")
    return subprocess.run([command, *arguments], check=False).returncode


class Foreign:
    """An array of another library, which offers nothing but its conversion."""

    def __init__(self, values):
        self._values = np.array(values)
        self._values.flags.writeable = False

    def __array__(self, dtype=None, copy=None):
        return self._values


class OnDevice:
    def __array__(self, dtype=None, copy=None):
        raise TypeError("copy it to the host first")


def pulse_in_place(t):
    t /= 2
    return pulse(2 * t)


def pulse_of_numbers_in_place(t):
    t -= 7
    return math.exp(-0.5 * t**2)


BUFFER = np.zeros(())


def pulse_in_buffer(t):
    BUFFER[()] = pulse(float(t))
    return BUFFER


TIMES = np.arange(0, 20, 0.1)
SIGNALS = {
    "table": {"kind": "gaussian", "delay": 7, "width": np.float64(1)},
    "function of arrays": pulse,
    "function of numbers": lambda t: float(pulse(t)) if t > 0 else 0.0,
    "function that changes its argument": pulse_in_place,
    "function that changes its argument and then refuses an array": pulse_of_numbers_in_place,
    "function that returns one buffer": pulse_in_buffer,
    "rows of another library": Foreign(np.column_stack([TIMES, pulse(TIMES)])),
    "rows": np.column_stack([TIMES, pulse(TIMES)]),
    "values and times": {"values": pulse(TIMES), "times": TIMES},
    "values and rate": {"values": pulse(TIMES + 1), "rate": 10, "delay": 1},
}


@pytest.mark.parametrize("form", SIGNALS)
def test_every_form_of_signal_gives_the_monopole(form):
    result = tdie.run(scene(SIGNALS[form]), progress=False)
    assert_is_monopole(result)
    assert result.error_estimate < 1e-3


def test_a_mesh_of_arrays_has_its_transfer_function():
    output = {"probes": [PROBE], "frequencies": np.array([0.05, 0.1, 0.2])}
    solver = {"tolerance": 1e-2}
    result = tdie.run(scene(None, obstacle=[HARD_CUBE], time=None, solver=solver, output=output))

    exact = np.exp(-2j * np.pi * result.frequencies * RANGE) / (4 * np.pi * RANGE)
    np.testing.assert_allclose(result.transfer, [exact], rtol=1e-2)
    assert result.errors.shape == (3,)


def test_arrays_of_another_library_give_the_same_files(tmp_path):
    def files(array, folder):
        samples = {"values": array(pulse(TIMES)), "times": array(TIMES), "delay": array(0.0)}
        mesh = {"vertices": array(CUBE), "faces": array(SIDES), "parts": {"front": array([1])}}
        tables = scene(
            obstacle=mesh,
            source={"kind": "interior", "position": array(MONOPOLE), "signal": samples},
            time={"end": array(16)},
            solver={"order": 2, "spacing": 1.0},
            output={"probes": [array(PROBE)], "far_field": array(np.eye(3))},
        )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", tdie.TdieWarning)
            tdie.run(tables, folder)
        return {path.name: path.read_text() for path in (folder / "tdie_input").iterdir()}

    expected = files(np.array, tmp_path / "numpy")
    assert len(expected) == 3
    assert files(Foreign, tmp_path / "foreign") == expected
    assert files(lambda values: Foreign(np.array(values, object)), tmp_path / "objects") == expected


def test_a_part_of_a_mesh_of_arrays_can_move():
    result = tdie.run(
        {
            "obstacle": HARD_CUBE,
            "source": {"kind": "acceleration", "part": "front"},
            "output": {"far_field": [[0, 1, 0]], "frequencies": [1e-3]},
        }
    )
    # Far away and at a low frequency, a moving face of area 4 is a monopole of that strength.
    assert abs(result.far_transfer[0, 0]) == pytest.approx(1 / np.pi, rel=3e-2)


def test_a_saved_folder_is_one_that_the_command_evaluates(tmp_path):
    result = tdie.run(scene())
    assert "&lt;svg" in result._repr_html_()
    saved = result.save(tmp_path / "saved")
    scene_file = saved / "tdie_input/scene.toml"

    assert command_status("evaluate", scene_file, "--from", saved, "--out", tmp_path / "again") == 0
    table = np.loadtxt(tmp_path / "again/probes.csv", delimiter=",", skiprows=1)
    np.testing.assert_allclose(table[:, 1], result.scattered[0, : len(table)], atol=1e-10)
    assert command_status("evaluate", scene_file, "--from", tmp_path, "--out", tmp_path / "no") == 2

    assert_is_monopole(tdie.run(scene_file))

    with pytest.raises(tdie.FolderError, match="taken"):
        result.save(saved)
    with pytest.raises(tdie.FolderError, match="already holds"):
        tdie.run(scene(), saved)


def test_each_source_has_its_own_result():
    sources = [{"kind": "plane", "directions": np.eye(3)}]
    output = {"frequencies": [1e-3], "backscatter": True}
    result = tdie.run(scene(source=sources, time=None, output=output))

    # A small soft sphere has the far field −a in every direction.
    echoes = [abs(source.far_transfer[-1, 0]) for source in result.sources]
    assert echoes == pytest.approx([1.0] * 3, rel=2e-3)
    with pytest.raises(AttributeError, match="result.sources"):
        _ = result.total


def test_a_missed_tolerance_keeps_its_result():
    coarse = scene(
        obstacle={"shape": "torus", "panels": [6, 4]},
        source=[{"kind": "interior", "position": [1, 0, 0], "signal": pulse}],
        time={"end": 9},
        solver={"tolerance": 1e-9, "order": 4},
    )
    with (
        pytest.warns(tdie.TdieWarning),
        pytest.raises(tdie.ToleranceError, match="out of reach") as caught,
    ):
        tdie.run(coarse)

    assert 1e-9 < caught.value.result.error_estimate < 0.1
    assert caught.value.result.total.any()


def test_check_tells_the_size_and_warns():
    def short_pulse(t):
        return pulse(7 + 20 * (t - 7))

    with pytest.warns(tdie.TdieWarning, match="too coarse"):
        forecast = tdie.check(scene(short_pulse, solver={"order": 2, "spacing": 0.5}))

    assert forecast.nodes >= 4 * np.pi / 0.5**2
    assert forecast.tolerance is None
    assert forecast.processor_seconds > 0
    assert pickle.loads(pickle.dumps(forecast)) == forecast


@pytest.mark.parametrize(
    ("changes", "cure"),
    [
        ({"obstacle": {"shape": "sphere", "raduis": 1}}, "did you mean `radius`"),
        ({"obstacle": {"shape": "sphere", "radius": float("nan")}}, "finite number"),
        ({"obstacle": {"shape": "sphere", "radius": object()}}, "`radius` cannot be"),
        ({"obstacle": CUBE_MESH | {"faces": SIDES + 1}}, "counted from 0"),
        ({"obstacle": CUBE_MESH | {"vertices": CUBE.T}}, "row of x, y, z"),
        ({"obstacle": CUBE_MESH | {"faces": SIDES[1:]}}, "not closed"),
        ({"obstacle": CUBE_MESH | {"parts": {"lid": [6]}}}, "indices of faces"),
        ({"obstacle": {"shape": "mesh", "file": Path("missing.stl")}}, "cannot read"),
        (
            {"source": {"kind": "point", "position": [3, 0, 0], "signal": np.ones(9)}},
            "needs its times",
        ),
        ({"output": {"probes": OnDevice()}}, "`probes` cannot become .* to the host"),
        ({"obstacle": CUBE_MESH | {"vertices": np.ma.masked_less(CUBE, 0)}}, "no masked entries"),
        ({"solver": {"step": np.timedelta64(5, "ns")}}, "in seconds"),
        (
            {"source": {"kind": "point", "position": [3, 0, 0], "signal": lambda t: [t, t]}},
            "one number for each time",
        ),
        ({"time": None}, "needs `end`"),
    ],
)
def test_a_slip_is_refused_with_its_cure(changes, cure):
    with pytest.raises(tdie.SceneError, match=cure):
        tdie.check(scene(**changes))


ENDLESS = scene(
    SIGNALS["table"], time={"end": 1e5}, solver={"order": 4, "spacing": 0.2, "convolve": False}
)


def run_until_interrupted(folder, meanwhile=lambda: None):
    """Once a run is under way, another thread calls `meanwhile` and then presses Ctrl-C."""

    def interrupt_once_under_way():
        density = folder / "state/run-0.density"
        while not (density.exists() and density.stat().st_size > 1e6):
            time.sleep(0.02)
        meanwhile()
        os.kill(os.getpid(), signal.SIGINT)

    # Python leaves the signal ignored if it was started so, as a shell's background jobs are.
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt_once_under_way, daemon=True).start()
    try:
        with pytest.raises(KeyboardInterrupt):
            tdie.run(ENDLESS, folder)
    finally:
        signal.signal(signal.SIGINT, handler)


def test_other_threads_go_on_and_ctrl_c_leaves_a_checkpoint(tmp_path, capsys):
    run_until_interrupted(tmp_path)

    resumed = tdie.run(ENDLESS | {"time": {"end": 16}}, tmp_path, resume=True)
    assert_is_monopole(resumed, 1e-2)
    assert "are stored" in capsys.readouterr().err


@pytest.mark.skipif(not hasattr(os, "fork"), reason="the system cannot fork")
@pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning")
def test_a_child_that_is_forked_during_a_run_does_not_keep_the_folder_locked(tmp_path):
    child = multiprocessing.get_context("fork").Process(target=time.sleep, args=[600], daemon=True)
    run_until_interrupted(tmp_path, meanwhile=child.start)

    try:
        assert_is_monopole(tdie.run(scene(), tmp_path, overwrite=True))
        assert child.is_alive()
    finally:
        child.kill()
        child.join()


def test_progress_tells_the_error_that_was_reached(capsys):
    tdie.run(scene())
    assert "error" in capsys.readouterr().err

    tdie.run(scene(), progress=False)
    assert capsys.readouterr().err == ""


def test_a_closed_sheet_in_a_drop_of_the_same_fluid_scatters_as_the_solid_does():
    def echo(*obstacles):
        result = tdie.run(
            {
                "obstacle": list(obstacles),
                "source": {"kind": "plane", "direction": [0, 0, -1]},
                "output": {"far_field": [[0, 0, 1]], "frequencies": [0.1]},
            }
        )
        return result.far_transfer[0, 0]

    drop = {"shape": "sphere", "radius": 3, "fluid": {"sound_speed": 1, "density": 1}}
    sheet = CUBE_MESH | {"boundary": "hard", "sheet": True}
    assert echo(drop, sheet) == pytest.approx(echo(HARD_CUBE), rel=0.06)
