"""A toggle test's file, as people write it."""

import pytest

from windvitals.config.errors import InputError
from windvitals.readers.sources.toggles import read_toggle

# In January, Paris is an hour ahead of UTC.
ON = [["2024-01-15T07:00", "2024-01-15T09:00"], ["2024-01-15T11:00", "2024-01-15T13:00"]]
OFF = [["2024-01-15T09:00", "2024-01-15T11:00"]]


def read(folder, text):
    file = folder / "on-off.csv"
    file.write_text(text.replace("@", "2024-01-15 "), encoding="utf-8")
    toggle = read_toggle(file, "Europe/Paris")
    return [periods.astype("M8[m]").astype(str).tolist() for periods in (toggle.on, toggle.off)]


@pytest.mark.parametrize(
    "text",
    [
        "start,end\n@08:00,@10:00\n@12:00,@14:00\n",
        "start,end\n@12:00,@14:00\n\n@08:00,@09:00\n@09:00,@10:00\n",
        "Von;Bis\r\n15.01.2024 08:00;15.01.2024 10:00\r\n15.01.2024 12:00;15.01.2024 14:00\r\n",
        "start,end,remark\n@08:00,@10:00,dry\n@12:00,@14:00,rain\n",
        "start,end\n@08:00,@10:00\n@08:00,@10:00\n@12:00,@14:00\n",
        "start,end\n@07:00Z,@09:00Z\n@11:00Z,@13:00Z\n",
        "Start (UTC),End (UTC)\n@07:00,@09:00\n@11:00,@13:00\n",
        "start,end,state\n@08:00,@10:00,ON\n@10:00,@12:00,off\n@12:00,@14:00,on\n",
        "time,state\n@08:00,1\n@09:00,1\n@10:00,0\n@12:00,1\n@14:00,0\n",
        "time,toggle_off,toggle_on\n@08:00,0,1\n@10:00,1,0\n@12:00,0,1\n@14:00,1,0\n",
    ],
)
def test_each_layout_gives_the_same_periods(tmp_path, text):
    assert read(tmp_path, text) == [ON, OFF]


def test_a_day_as_the_end_is_included(tmp_path):
    on, _ = read(tmp_path, "from,to\n2024-01-15,2024-01-16\n2024-01-19,2024-01-19\n")
    assert on == [
        ["2024-01-14T23:00", "2024-01-16T23:00"],
        ["2024-01-18T23:00", "2024-01-19T23:00"],
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("start,end\n@08:00,@10:00\n@14:00,@12:00\n", "line 3: the period ends before it starts"),
        ("start,end\n@08:00,@10:00\n@12:00,soon\n", "line 3: 'soon' is not a date"),
        ("start,end\n@08:00,@10:00\n", "never off"),
        ("time,state\n@08:00,on\n@10:00,half\n", "line 3: 'half' is no state"),
        ("start,end,state\n@08:00,@11:00,on\n@10:00,@12:00,off\n", "both on and off"),
        ("turbine,start,end\nT1,@08:00,@10:00\nT2,@12:00,@14:00\n", "several turbines"),
        (
            "start,end,Modus\n@08:00,@10:00,neu\n@10:00,@12:00,alt\n@13:00,@14:00,neu\n",
            "'Modus' may say which rows are on, since it holds only 'neu', 'alt'",
        ),
        (
            "start,end\n@08:00,2024-02-15 10:00\n@12:00,@14:00\n",
            "line 2: the period covers all of that in line 3",
        ),
        ("time,power\n@08:00,5\n@10:00,6\n", "the columns start and end"),
    ],
)
def test_a_mistake_is_named_with_its_place(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)
