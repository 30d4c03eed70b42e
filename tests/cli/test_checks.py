from datetime import date

import numpy as np
import pytest

from windvitals.cli.checks import MAX_CHECKS, asks_for_an_edit, check_lines
from windvitals.config.checks import OwnExpectation
from windvitals.tasks.inputs.check import Impossible


def note(check, message, turbine=None, month=None, rows=0, stage="turbine", file=None):
    about = {"turbine": turbine, "month": month and date(2024, month, 1), "file": file}
    return about | {"check_name": check, "message": message, "rows_affected": rows, "stage": stage}


def test_the_same_words_are_said_once_with_all_their_places():
    notes = [note("new", "It squeaks. Oil it.", f"T{n}") for n in range(1, 8)]
    assert list(check_lines(notes)) == ["T1, T2, T3 and 4 other turbines: It squeaks. Oil it."]


def test_the_largest_note_speaks_for_its_check():
    cases = [("T1", 1, 5), ("T2", 3, 90), ("T3", 6, 7)]
    notes = [note("new", f"{n} are bent. Mend them.", name, month, n) for name, month, n in cases]
    assert list(check_lines(notes)) == [
        "T2, 2024-03: 90 are bent. Mend them. "
        "Likewise 2 more times: T1 and T3, between 2024-01 and 2024-06."
    ]


def test_no_request_to_edit_site_toml_is_cut_off():
    loud = [note(f"loud{n}", "Much is odd.", rows=1000) for n in range(MAX_CHECKS + 2)]
    asked = [f"Add [turbines.T{n}] to site.toml." for n in range(2 * MAX_CHECKS)]
    lines = list(check_lines([*loud, *(note("type", text, stage="run") for text in asked)]))
    assert lines[: len(asked)] == asked
    assert lines[-1].startswith("2 more kinds")


@pytest.mark.parametrize(
    ("message", "asks"),
    [
        ("Choose a longer [baseline], or wait for more data.", True),
        ("Map the external power limit.", True),
        ("Raise database_memory_mb.", True),
        ("3 values of pitch_deg are impossible.", False),
    ],
)
def test_a_request_is_known_by_the_names_of_site_toml(message, asks):
    assert asks_for_an_edit(message) == asks


def test_each_own_expectation_has_a_line_and_discards_come_first():
    frost = Impossible("temperature_c", np.zeros(0, bool), "No frost", is_own=True)
    notes = []
    for month in (1, 2):
        found = {f"Below {n}": f"{9000 + month} records break it" for n in range(MAX_CHECKS + 1)}
        for wording, how in (found | {"Windy. It is a coast": f"It is 5.{month}"}).items():
            message = f"Your expectation is not met: {wording}. {how}."
            notes.append(note("own_expectation", message, "T1", month, 9000))
        notes.append(
            note("own_expectation", frost.note(600 * month).message, "T1", month, 600 * month)
        )
    first, *others = check_lines(notes)
    assert "No frost" in first
    assert first.endswith("In all, 1,800 values are not used.")
    assert len(others) == MAX_CHECKS + 2
    assert all("Likewise once more" in line for line in others)


@pytest.mark.parametrize(
    ("kind", "more", "remedy"),
    [("be_between", {"min_value": 0, "mostly": 0.5}, "mostly"), ("be_null", {}, "discard")],
)
def test_a_refused_discard_says_what_to_remove(kind, more, remedy):
    kwargs = {"column": "pitch_deg"} | more
    with pytest.raises(ValueError, match=f"Remove {remedy} from"):
        OwnExpectation(type=f"expect_column_values_to_{kind}", kwargs=kwargs, discard=True)
