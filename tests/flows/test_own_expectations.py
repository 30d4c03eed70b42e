"""The suites decide, the user's among them."""

import json
import re

import pandas as pd
import pytest

from tests.sites import add_settings, monthly, query, value
from windvitals.config.checks import ARGUMENTS, OwnExpectation, read_suite
from windvitals.config.errors import ConfigError
from windvitals.expectations import validator
from windvitals.expectations.inputs import Between
from windvitals.tasks.outputs.data_docs import write_data_docs

BETWEEN = "expect_column_values_to_be_between"
CALM = {"column": "wind_speed_ms", "max_value": 12}


def test_an_edit_of_the_range_suite_takes_effect(monkeypatch):
    monkeypatch.setattr(validator, "range_suite", lambda *_: [Between(**CALM)])
    (breach,) = validator.Validator().values(pd.DataFrame({"wind_speed_ms": [5.0, 13.0]}), 2000)
    assert breach.rows.tolist() == [1]


def test_every_supported_type_can_be_broken():
    rows = pd.DataFrame({"wind_speed_ms": [5.0, 13.0, None], "power_kw": [1.0, 2.0, 3.0]})
    given = {"column": "wind_speed_ms", "column_A": "power_kw", "column_B": "wind_speed_ms"}
    given |= {"max_value": 0, "value_set": [5]}
    listed = [
        OwnExpectation(type=name, kwargs={key: given[key] for key in keys if key in given})
        for name, keys in ARGUMENTS.items()
    ]
    assert len(validator.Validator().own(rows, listed)) == len(listed)


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ({"type": "unexpected_rows_expectation", "kwargs": {}}, "not supported"),
        ({"type": BETWEEN, "kwargs": CALM | {"row_condition": "a > 1"}}, "'row_condition' is not"),
        ({"type": BETWEEN, "kwargs": CALM | {"max_value": {"$PARAMETER": "a"}}}, "a number"),
        ({"type": BETWEEN, "kwargs": CALM | {"column": "wind"}}, "Did you mean 'wind_speed_ms'"),
        ({"type": BETWEEN, "kwargs": CALM | {"min_value": 13}}, "Swap"),
        ({"type": BETWEEN, "kwargs": {"column": "power_kw"}}, "no limit"),
        ({"type": [], "kwargs": CALM}, "not supported"),
        (3, "no kwargs"),
    ],
)
def test_a_bad_suite_gets_one_message(tmp_path, entry, cause):
    (tmp_path / "s.json").write_text(json.dumps({"expectations": [entry]}), encoding="utf-8")
    with pytest.raises(ConfigError, match=rf"s.json, expectation 1: .*{cause}"):
        read_suite(tmp_path / "s.json")


def test_a_suite_recomputes_what_it_touches(site, work):
    def run_with(**more):
        entry = {"type": BETWEEN, "kwargs": CALM, "description": "<i>No storm</i>"} | more
        (site / "s.json").write_text(json.dumps({"expectations": [entry]}), encoding="utf-8")
        monthly(site)
        notes = "FROM data_quality WHERE check_name = 'own_expectation'"
        return query(site, notes).rows_affected.sum()

    windy = value(site, "SELECT count(*) FROM records WHERE wind_speed_ms > 12")
    add_settings(site, '[checks]\nsuite = "s.json"')
    assert run_with() == windy > 0
    assert work.analyses == {"checks"}

    pages = [p.read_text(encoding="utf-8") for p in write_data_docs(site).parent.glob("*.html")]
    assert len(pages) == 4
    assert sum("wind_speed_ms" in page for page in pages) == 3
    assert not re.search(r"<script|https?://|<i>No", "".join(pages))

    assert run_with(meta={"discard": True}) == windy
    assert value(site, "SELECT count(*) FROM records WHERE state = 'bad_value'") == windy
