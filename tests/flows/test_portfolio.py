"""Many sites on one machine."""

import shutil
import time

import psutil
import pytest

from tests.receiver import receiving
from tests.sites import add_settings, command, query, set_name, value
from windvitals.config.site import RunSettings
from windvitals.tasks.portfolio.local import run_here

# Stands in for the monthly flow.
FLOW = """
import os, pathlib, time, types

def run(folder, month):
    name = pathlib.Path(folder).name
    pathlib.Path(folder).write_text(str(os.getpid()))
    if name == "dies":
        os._exit(9)
    if name == "hangs":
        time.sleep(3600)
    return types.SimpleNamespace(set_aside=(name,))
"""


def test_a_broken_site_stops_no_other_and_the_totals_are_the_sites(finished_site, tmp_path):
    for name in ("alder", "beech", "cedar"):
        set_name(shutil.copytree(finished_site, tmp_path / "farms" / name), name)
    for folder in ("out", "data"):
        shutil.rmtree(tmp_path / "farms/alder" / folder)
    with receiving() as hook:
        add_settings(tmp_path / "farms/cedar", f'[notify]\nurl = "{hook.url}"\n[filters]\nice = 1')
        done = command("portfolio", tmp_path / "out", tmp_path / "farms", "--month", "2023-12")
    assert done.returncode == 3, done.stderr
    assert "alder failed" in done.stderr
    assert "Traceback" not in done.stderr
    assert [got["title"] for got in hook.got] == ["windvitals: cedar failed"]
    states = query(tmp_path, "SELECT status FROM portfolio_sites ORDER BY folder").status
    assert states.tolist() == ["failed", "done", "failed"]
    assert value(tmp_path / "farms/beech", "SELECT max(run_id) FROM runs") == 2
    energy = "SELECT sum(energy_kwh) FROM availability"
    assert value(tmp_path, energy) == pytest.approx(2 * value(finished_site, energy))


def test_a_site_that_dies_or_hangs_fails_alone(tmp_path, monkeypatch):
    (tmp_path / "stand_in.py").write_text(FLOW, encoding="utf-8")
    monkeypatch.syspath_prepend(tmp_path)
    sites = {tmp_path / name: RunSettings() for name in ("first", "dies", "third", "hangs")}
    real, hanging = time.monotonic, tmp_path / "hangs"

    def began_to_hang():
        return hanging.exists() and hanging.read_text(encoding="utf-8")

    # The time limit passes as soon as the last site has begun.
    clock = type("Clock", (), {"monotonic": lambda: real() + 7200 * bool(began_to_hang())})
    monkeypatch.setattr("windvitals.tasks.portfolio.local.time", clock)
    endings = {e.folder.name: e for e in run_here("stand_in.run", sites, None, 1500, 3600)}
    assert [endings[name].set_aside for name in ("first", "third")] == [("first",), ("third",)]
    assert "killed" in endings["dies"].failure
    assert "did not end within 1 h" in endings["hangs"].failure
    assert not psutil.pid_exists(int(began_to_hang()))
