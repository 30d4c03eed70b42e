import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.report.pages import HOSTILE, changed
from tests.sites import backfill, small_site
from windvitals import report, sql
from windvitals.methods.records.turbine import Turbine
from windvitals.report.page import render
from windvitals.simulator.exports import write_site
from windvitals.simulator.farm import simulate
from windvitals.simulator.faults import Stop
from windvitals.simulator.relaxation import demo_stretch
from windvitals.simulator.spec import FarmSpec

HIGH_FREQUENCY_SITE = """
site = { name = "Fast" }
turbine_types.A = { rated_power_kw = 2000 }
[[high_frequency]]
files = "day.parquet"
timezone = "UTC"
[high_frequency.columns]
turbine = "turbine"
time = "time"
power_kw = "power_kw"
wind_speed_ms = "wind_speed_ms"
"""
# All that a made-up analysis adds to the package to have a section.
BIRD_FILES = {
    "sql/birds/report.sql": """-- name: counts
SELECT turbine, species, birds FROM bird_counts WHERE month = $month ORDER BY turbine;
""",
    "report/sections/birds/summary.html": """
<p>{{ section.rows("counts") | sum(attribute="birds") | counted("bird") }} were seen.</p>""",
    "report/sections/birds/farm.html": """{% set counts = section.rows("counts") %}
{{ parts.chart("birds", "Birds by turbine", "", counts, "", data=counts | per_turbine(places)) }}
""",
    "report/sections/birds/turbine.html": """{% for row in section.rows_of(turbine, "counts") %}
<p>Seen here: {{ row.birds }} of {{ row.species }}</p>{% endfor %}""",
    "report/sections/birds/quality.html": '<p class="birds">Birds are counted by day.</p>',
    "report/sections/birds/style.css": ".birds { font-style: italic; }",
    # The health section has a constant of this name too.
    "report/sections/birds/charts.js": """const HIGHLIGHTS = GREEN;
defineCharts({ birds: (element, { birds }) =>
  draw(element, [{ type: "bar", x: farm.names, y: birds, marker: { color: HIGHLIGHTS } }], {}) });
""",
}
BIRD_ROWS = """
    INSERT INTO analyses BY NAME SELECT 'birds' AS analysis, 99 AS position;
    CREATE TABLE bird_counts (turbine VARCHAR, month DATE, species VARCHAR, birds INTEGER);
    INSERT INTO bird_counts VALUES ('T02', '2024-12-01', '<b>kite', 3),
        ('T03', '2024-12-01', 'crane', 4), ('T03', '2024-11-01', 'stork', 50);
"""


@pytest.fixture(scope="session")
def demo_report(demo_site):
    return render(demo_site / "out")


@pytest.fixture(scope="session")
def bird_report(demo_site, tmp_path_factory):
    """The demo's report, from a copy of the package to which a section's files were added."""
    folder = tmp_path_factory.mktemp("birds")
    package = folder / "windvitals"
    for module in (report, sql):
        source = Path(module.__file__).parent
        shutil.copytree(source, package / source.name)
    for name, content in BIRD_FILES.items():
        (package / name).parent.mkdir(exist_ok=True)
        (package / name).write_text(content, encoding="utf-8")
    out = changed(demo_site, folder / "out", BIRD_ROWS)
    path = os.pathsep.join(filter(None, [str(folder), os.environ.get("PYTHONPATH")]))
    script = "from windvitals.cli.main import main; main()"
    shutil.copy(demo_site / "site.toml", folder)
    subprocess.run(
        [sys.executable, "-c", script, "report", folder],
        env=os.environ | {"PYTHONPATH": path},
        check=True,
    )
    return (out / "report.html").read_text(encoding="utf-8")


@pytest.fixture(scope="session")
def awkward_site(made_once):
    """One month. T01 and an alarm have markup for a name, and T03 is at 0 kW throughout."""

    def build(folder):
        stop = Stop("T01", "2022-01-10", "2022-01-15", message=f"{HOSTILE} tripped")
        small_site(folder, months=1, faults=(stop,), name=HOSTILE)
        for file in [*folder.glob("data/scada*"), *folder.glob("data/alarms*")]:
            rows = pd.read_csv(file).replace({"Turbine": {"T01": HOSTILE}})
            if "Active power (kW)" in rows:
                rows.loc[rows.Turbine == "T03", ["Active power (kW)", "Rotor speed (rpm)"]] = 0
            rows.to_csv(file, index=False, encoding="utf-8")
        settings = (folder / "site.toml").read_text(encoding="utf-8")
        (folder / "site.toml").write_text(settings.replace("T01", f'"{HOSTILE}"'), encoding="utf-8")
        backfill(folder)

    return made_once("awkward", build)


@pytest.fixture(scope="session")
def lone_site(made_once):
    """One turbine for one month, with nothing but time, wind speed and power."""

    def build(folder):
        farm = simulate(FarmSpec(turbines=1, months=1, routine_stops_per_month=0))
        write_site(farm, folder, signals=(), mast=False, alarms=False)
        backfill(folder)

    return made_once("lone", build)


@pytest.fixture(scope="session")
def high_frequency_site(made_once):
    """A day at 1 Hz, and no 10-minute data."""

    def build(folder):
        from windvitals.flows.dynamics import dynamics

        folder.mkdir(exist_ok=True)
        (folder / "site.toml").write_text(HIGH_FREQUENCY_SITE, encoding="utf-8")
        day = demo_stretch(Turbine("T1", 2000), np.datetime64("2024-01-10"))
        day.to_parquet(folder / "day.parquet")
        dynamics(str(folder))

    return made_once("high-frequency", build)
