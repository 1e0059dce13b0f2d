"""A result keeps its folder through copies, pickles, pools and forks, and leaves none behind."""

import copy
import gc
import multiprocessing
import os
import pickle
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
import pytest

import tdie

#: A small soft sphere, whose far field is −a in every direction.
SPHERE = {
    "obstacle": {"shape": "sphere", "radius": 1, "boundary": "soft"},
    "source": {"kind": "plane", "direction": [0, 0, 1]},
    "output": {"frequencies": [1e-3], "far_field": [[1, 0, 0]]},
}
SWEEP = SPHERE | {"source": {"kind": "plane", "directions": np.eye(3)}}
OUT_OF_REACH = SPHERE | {"solver": {"tolerance": 1e-9, "order": 3, "spacing": 0.5}, "time": {"step": 1}}
#: The seconds after which a process counts as hung. A free choice, far above what it needs.
PATIENCE = 120

run = partial(tdie.run, progress=False)


@pytest.fixture(autouse=True)
def temporary(tmp_path, monkeypatch):
    """The place of all temporary folders, in this process and its children. It must end empty."""
    place = tmp_path / "temporary"
    place.mkdir()
    monkeypatch.setenv("TMPDIR", str(place))
    monkeypatch.setattr(tempfile, "tempdir", str(place))
    yield place

    gc.collect()
    assert list(place.glob("tdie-*")) == []


def files_in(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder): path.read_bytes() for path in files}


def pickled(value):
    return pickle.loads(pickle.dumps(value))


def assert_is_whole(result):
    assert result.far_transfer[0, 0] == pytest.approx(-1, rel=1e-2)
    assert (result.folder / "state/checkpoint").exists()
    assert "&lt;svg" in result._repr_html_()


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, pickled])
def test_a_copy_outlives_its_original(duplicate, tmp_path):
    original = run(SPHERE)
    files = files_in(original.folder)
    result = duplicate(original)
    del original
    gc.collect()

    assert_is_whole(result)
    assert files_in(result.save(tmp_path / "saved")) == files


def test_a_pickled_sweep_holds_each_file_once():
    original = run(SWEEP)
    files = files_in(original.folder)
    report = (original.sources[1].folder / "report.html").read_bytes()
    assert pickle.dumps(original).count(report) == 1
    assert report not in pickle.dumps(original.sources[0])

    first, sweep = pickled(pickled([original.sources[0], original]))
    del original
    assert files_in(sweep.folder) == files
    assert first.folder == sweep.folder / "source_0"

    del sweep
    assert_is_whole(first)


def test_the_users_folder_is_pickled_as_a_path_and_never_removed(tmp_path, temporary):
    result = pickled(run(SPHERE, tmp_path / "out"))
    assert result.folder == tmp_path / "out"
    assert list(temporary.iterdir()) == []

    del result
    assert (tmp_path / "out/report.html").exists()


def test_a_refused_scene_leaves_no_folder_while_its_exception_is_kept(temporary):
    with pytest.raises(tdie.SceneError) as caught:
        run(SPHERE | {"obstacle": {"shape": "spere"}})
    assert list(temporary.iterdir()) == [], caught


def raise_unstable():
    raise tdie.UnstableError("the solution grew", run(SPHERE))


@pytest.mark.filterwarnings("ignore::tdie.TdieWarning")
@pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning")
@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_results_and_errors_come_back_from_a_pool(method):
    # A forked worker inherits none of the threads that this run has used.
    assert_is_whole(run(SPHERE))

    pool = ProcessPoolExecutor(1, multiprocessing.get_context(method))
    solved = pool.submit(run, SPHERE)
    missed = pool.submit(run, OUT_OF_REACH)
    grown = pool.submit(raise_unstable)
    try:
        grown.exception(PATIENCE)
    except BaseException:
        for worker in multiprocessing.active_children():
            worker.kill()
        raise
    finally:
        pool.shutdown()

    assert_is_whole(solved.result())
    assert isinstance(missed.exception(), tdie.ToleranceError)
    assert_is_whole(missed.exception().result)
    assert str(grown.exception()) == "the solution grew"
    assert_is_whole(grown.exception().result)


FORKS = f"""
import os, sys, tdie

dropped = tdie.run({SPHERE}, progress=False)
kept = tdie.run({SPHERE}, progress=False)
if os.fork() == 0:
    del dropped
    sys.exit()

os.wait()
assert (dropped.folder / "report.html").exists()
assert (kept.folder / "report.html").exists()
del dropped
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="the system cannot fork")
def test_only_its_own_process_removes_a_folder_and_without_a_warning():
    command = [sys.executable, "-W", "always::ResourceWarning", "-W", "ignore::DeprecationWarning"]
    ended = subprocess.run(
        [*command, "-c", FORKS], capture_output=True, text=True, timeout=PATIENCE, check=False
    )
    assert (ended.returncode, ended.stderr) == (0, "")
