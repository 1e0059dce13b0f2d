"""Levels, power and polars as arrays, against a ball that breathes."""

import pickle
import sys

import numpy as np
import pytest

import tdie

RADIUS = 0.1
FREQUENCIES = np.array([200.0, 400.0, 800.0])
KA = 2 * np.pi * FREQUENCIES * RADIUS / 343
IMPEDANCE = 1j * KA / (1 + 1j * KA)
LEVEL = 20 * np.log10(0.01 * 1.2 * 343 * abs(IMPEDANCE) * RADIUS / 2 / 2e-5)


def scene(source, **output):
    return {
        "medium": "air",
        "obstacle": {"shape": "sphere", "radius": RADIUS, "boundary": "hard"},
        "source": source,
        "output": {
            "frequencies": FREQUENCIES[::-1],
            "probes": [[0, 0, 2], [2, 0, 0]],
            "bands": 3,
            "radiation": {"axis": [0, 0, 1]},
            "polars": {"axis": [0, 0, 1], "up": [0, 1, 0], "distance": 2, "step": 90},
        }
        | output,
    }


@pytest.fixture(scope="module")
def result():
    # Vectors are interpolated along chords, which shortens them. No estimate covers that, so
    # they lie close together.
    points = np.random.default_rng(1).normal(size=(50_000, 3))
    normals = points / np.linalg.norm(points, axis=1, keepdims=True)
    pattern = {"points": RADIUS * normals, "values": 0.01 * normals}
    return tdie.run(scene({"kind": "velocity", "pattern": pattern}), progress=False)


@pytest.fixture(scope="module")
def sweep():
    halves = [{"kind": "velocity", "gain": 0.005, "name": name} for name in ("low", "$x^$")]
    return tdie.run(scene(halves, each_source=True), progress=False)


def test_figures_are_arrays_with_bounds(result):
    assert (abs(result.spl - LEVEL) <= result.error_of("spl")).all()
    assert result.error_of("spl").max() < 0.3
    np.testing.assert_allclose(result.reactance, IMPEDANCE.imag, atol=0.01)
    np.testing.assert_allclose(result.vertical, [LEVEL] * 4, atol=0.1)
    assert list(result.vertical_angles) == [-90, 0, 90, 180]
    assert result.band_spl.shape == (2, len(result.band_frequencies))
    assert (pickle.loads(pickle.dumps(result)).power == result.power).all()

    with pytest.raises(AttributeError, match="a source that is no wall"):
        _ = result.insertion_loss


def test_a_sweep_has_the_figures_of_its_sum(sweep):
    assert [source.name for source in sweep.sources] == ["low", "$x^$"]
    np.testing.assert_allclose(sweep.frequencies, FREQUENCIES)
    np.testing.assert_allclose(sweep.spl[0], LEVEL, atol=0.1)
    np.testing.assert_allclose(sweep.mutual_resistance[0, 1], IMPEDANCE.real, atol=0.01)


def test_xarray_labels_the_axes(result, sweep):
    own = result.to_xarray().sel(probe="probe 1", frequency=400)
    assert own.spl == result.spl[1, 1] and own.transfer == result.transfer[1, 1]

    each = sweep.to_xarray().sel(source="low", probe="probe 0")
    np.testing.assert_allclose(each.sum_spl - each.spl, 20 * np.log10(2), atol=1e-6)


def test_plots_have_the_curves(result, sweep, monkeypatch, tmp_path):
    monkeypatch.setenv("MPLBACKEND", "agg")
    panels = {axes.get_title(): axes for axes in result.plot().axes}
    assert (panels["Level"].lines[0].get_ydata() == result.spl[0]).all()
    assert panels["Level"].get_ylabel() == "SPL (dB re 20 µPa)"
    assert {"CTA-2034", "The vertical circle", "Level in bands"} <= set(panels)

    figure = sweep.plot()
    figure.savefig(tmp_path / "sweep.png")
    assert len(figure.axes[0].lines) == 2
    assert figure.axes[0].get_xlabel() == "frequency (Hz)"


def test_a_missing_package_is_named(result, monkeypatch):
    monkeypatch.setitem(sys.modules, "xarray", None)
    with pytest.raises(ImportError, match="pip install xarray"):
        result.to_xarray()


def test_a_pattern_of_the_wrong_shape_is_refused():
    pattern = {"points": np.eye(3), "values": [1, 2]}
    with pytest.raises(tdie.SceneError, match="a number or a vector for each"):
        tdie.check(scene({"kind": "velocity", "pattern": pattern}))
