"""The package as it is installed."""

import json
import os
import pickle
import runpy
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pandas
import pytest
import pyvista

import karb

ROOT = Path(__file__).parents[2]
BEAM = ROOT / "models/beam.toml"
COMMAND = Path(sys.executable).with_name("karb")


@pytest.fixture(scope="module")
def beam():
    return karb.Model.open(BEAM, {"crack.end": 3})


def test_a_run_gives_the_numbers_of_the_command(beam, tmp_path):
    results = karb.run(beam.set("load.ratio", -1))
    subprocess.run([COMMAND, "run", BEAM, "--set", "crack.end=3", "--set", "load.ratio=-1"], cwd=tmp_path, check=True)
    table = pandas.read_csv(tmp_path / "beam-results/steps.csv")
    frame = pandas.DataFrame(results.steps)
    assert list(frame) == list(table)
    pandas.testing.assert_frame_equal(frame.drop(columns="flags"), table.drop(columns="flags"), rtol=1e-12, atol=0)
    summary = json.loads((tmp_path / "beam-results/summary.json").read_text())
    assert results.summary["life_cycles"] == summary["life_cycles"]
    assert karb.run(beam).summary["life_cycles"] != summary["life_cycles"]


def test_a_dictionary_may_hold_numpy_values_and_any_text():
    title = '<b>"a\\b"\n😀\x7f'
    model = karb.Model(
        {
            "title": title,
            "specimen": {"kind": "notched-beam", "height": np.float32(10), "thickness": np.int64(1), "notch": None},
            "material": {"young": "70 GPa", "poisson": 0.3},
            "load": {"bending": "1 N*m"},
            "crack": {"lengths": np.array([4, 5])},
        }
    )
    results = karb.run(pickle.loads(pickle.dumps(model)))
    # F = 1.2602 at a/w = 0.4, by independent finite elements.
    assert results.steps["k1_mpa_sqrt_m"][0] == pytest.approx(1.2602 * 60 * np.sqrt(np.pi * 0.004), rel=2e-3)
    assert results.summary["title"] == title
    assert "&lt;b&gt;" in results._repr_html_() and "first crack" in repr(results)


def test_faults_are_exceptions_with_their_place_and_cure(beam, tmp_path):
    with pytest.raises(karb.InputError, match="ratio") as caught:
        beam.set("load.ratoi", 1)
    assert "ratoi" in caught.value.problem and pickle.loads(pickle.dumps(caught.value)).cure == caught.value.cure
    with pytest.raises(karb.InputError, match="load.ratio"):
        beam.set("load.ratio", object())
    with pytest.raises(karb.InputError, match="absent.toml"):
        karb.Model.open(tmp_path / "absent.toml")
    with pytest.raises(TypeError, match="Model.open"):
        karb.run(BEAM)


def test_a_doubt_is_a_warning(beam):
    with pytest.warns(karb.KarbWarning, match="Young"):
        karb.run(
            beam.update(
                {
                    "material": {"young": 7e6, "poisson": 0.3},
                    "growth": {"law": "paris", "c": 1e-10, "m": 3, "rate_unit": "m/cycle", "k_unit": "MPa*m^0.5"},
                }
            )
        )


@pytest.mark.parametrize("space", ["plane-strain", "3d"])
def test_pyvista_gets_the_whole_specimen_unless_the_portion_is_asked_for(beam, tmp_path, space):
    model = beam.update({"analysis": {"space": space, "refinement": 0.5}, "crack": {"lengths": [4]}})
    whole = pyvista.read(karb.run(model, tmp_path / "whole").fields[-1])
    portion = pyvista.read(karb.run(model.set("output.fields", "portion"), tmp_path / "portion").fields[-1])
    assert whole.n_cells == (4 if space == "3d" else 2) * portion.n_cells
    assert portion.bounds[0] == 0 and whole.bounds[0] == -whole.bounds[1]

    # The stress is that of the displacement on either side, and only the crack opens.
    if space == "3d":
        assert whole.compute_cell_sizes()["Volume"].min() > 0
    strain = whole.compute_derivative("displacement")["gradient"]
    away = np.abs(whole.points[:, 0]) > 1
    assert np.corrcoef((strain[:, 1] + strain[:, 3])[away], whole["stress"][away, 3])[0, 1] > 0.9
    on_plane = whole.points[:, 0] == 0
    assert whole["displacement"][on_plane, 0].min() == -whole["displacement"][on_plane, 0].max() < 0
    assert whole.connectivity()["RegionId"].max() == 0


def test_ctrl_c_stops_a_run_and_resume_carries_on(tmp_path):
    model, seen = karb.Model.open(BEAM), []

    def press(at):
        seen.append(at)
        if at.step == 2:
            os.kill(os.getpid(), signal.SIGINT)

    # Tests that were started in the background are deaf to it.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt, match="resume=True"):
        karb.run(model, tmp_path, progress=press)
    assert [at.step for at in seen] == [0, 1, 2] and 0 < seen[-1].share < 1 and seen[-1].cycles > 0
    assert json.loads((tmp_path / "summary.json").read_text())["stop_reason"] is None
    assert karb.run(model, tmp_path, resume=True).summary["life_cycles"] == karb.run(model).summary["life_cycles"]


def test_other_threads_run_during_a_solve(beam):
    """With no forced switches, this thread wakes before the run has ended only if the run lets go of the GIL."""
    interval, finished = sys.getswitchinterval(), []
    worker = threading.Thread(target=lambda: finished.append(karb.run(beam)))
    sys.setswitchinterval(1000)
    try:
        worker.start()
        assert not finished
    finally:
        sys.setswitchinterval(interval)
        worker.join()
    assert finished[0].summary["life_cycles"] > 0


def test_a_study_starts_the_command_of_the_package(beam, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    news = []
    results = karb.study(beam.set("study", {"load.ratio": [-1, 0]}), tmp_path, progress=news.append)
    assert list(results.table["load.ratio"]) == [-1, 0] and len(news) == 3
    assert results.table["life_cycles"][1] == karb.run(beam).summary["life_cycles"]


def test_a_fit_finds_the_constants_of_its_data(tmp_path):
    data = tmp_path / "rates.csv"
    data.write_text("x,y\n" + "".join(f"{k},{2e-11 * k**3}\n" for k in (10, 15, 20, 30)))
    results = karb.fit(data, "paris", columns={"k": 1, "rate": "y"}, units={"k": "MPa*m^0.5", "rate": "m/cycle"})
    assert (results.fit["c"], results.fit["m"]) == pytest.approx((2e-11, 3), rel=1e-3)


def test_the_example_calibrates_a_growth_constant():
    found = runpy.run_path(str(ROOT / "python/examples/calibrate.py"))
    assert found["results"].summary["life_cycles"] == pytest.approx(found["MEASURED_CYCLES"], rel=1e-3)
    # The constant that is fitted to the rates of those tests, for a slightly lower exponent, is 8.9e-11.
    assert 6e-11 < found["c"] < 10e-11
