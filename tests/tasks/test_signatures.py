"""Each analysis is keyed by its own settings and code, and by those of what it needs."""

import shutil

from prefect import flow

from tests.sites import (
    add_settings,
    assert_priced_at,
    assert_same_results,
    backfill,
    monthly,
    set_price,
    value,
)
from windvitals.tasks.analyses.registry import ANALYSES
from windvitals.tasks.engine.plan import Period
from windvitals.tasks.engine.planning import plan_work
from windvitals.tasks.engine.run import open_run

# A file, and the analyses whose own work it is part of.
SOURCES = {
    "tasks/analyses/pairs.py": {"pairs"},
    "methods/warranty/verification.py": {"warranty"},
    "methods/changes/detection.py": {"findings"},
    # Imported by a method that a method imports.
    "methods/farm/trees.py": {"farm"},
    "methods/filters/icing.py": {"filters"},
    # Loaded by name.
    "methods/curves/models/spline.py": {"curves"},
    "sql/fleet/queries.sql": {"fleet"},
    "sql/curves/queries.sql": {"curves"},
    "sql/losses/tables.sql": {"losses"},
    "sql/curves/report.sql": set(),
    "report/page.py": set(),
    "cli/summary.py": set(),
    # SCADA is keyed by what was read. Only toggles and allocations are read by analyses.
    "readers/values/numbers.py": {"events", "contracts"},
}


def and_those_that_need_them(names):
    names = set(names)
    for analysis in ANALYSES:
        if any(need.name in names for need in analysis.needs):
            names.add(analysis.name)
    return names


def test_a_changed_source_makes_due_its_analysis_and_those_that_need_it(site, edit_source):
    due = {}

    @flow
    def plan_after_each_edit():
        with open_run(str(site), "monthly") as run:
            for file in SOURCES:
                edit_source(file)
                plans = plan_work(run, Period()).analyses
                due[file] = {name for name, plan in plans.items() if plan.due_months}
                assert all(plans[name].due_months == plans[name].months for name in due[file])

    plan_after_each_edit()
    assert due == {file: and_those_that_need_them(own) for file, own in SOURCES.items()}


def test_a_changed_detector_refits_no_curve(site, finished_site, edit_source, work):
    edit_source("methods/changes/detection.py")
    monthly(site)
    assert "findings" in work.analyses
    assert work.fitted_nothing
    assert_same_results(site, finished_site, but=["analyses"])


def test_a_changed_curve_model_is_refitted_and_leaves_the_same_tables(
    site, finished_site, edit_source, work
):
    edit_source("methods/curves/models/spline.py")
    monthly(site)
    # The site has no event to test, no budget and no contract.
    assert work.analyses == and_those_that_need_them({"curves"}) - {"events", "budget", "contracts"}
    assert_same_results(site, finished_site, but=["analyses"])


def test_a_new_price_and_threshold_fit_nothing_and_equal_a_backfill(site, tmp_path, work):
    stops = "SELECT count(*) FROM findings WHERE turbine = 'T02' AND kind = 'downtime'"
    assert value(site, stops) == 1
    set_price(site, 80)
    monthly(site)
    assert_priced_at(site, 80)
    add_settings(site, "[findings]\ndowntime_pct = 90\ndowntime_hours = 700")
    monthly(site)
    assert value(site, stops) == 0
    assert work.fitted_nothing

    fresh = shutil.copytree(site, tmp_path / "fresh", ignore=shutil.ignore_patterns("out"))
    backfill(fresh)
    assert not work.fitted_nothing
    assert_same_results(site, fresh)
