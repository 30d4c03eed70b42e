"""A contract's file of reallocated periods, as people write it."""

from datetime import datetime

import openpyxl
import pytest

from windvitals.config.errors import InputError
from windvitals.readers.sources.allocations import read_allocations

HEADER = "turbine,start,end,category\n"


def read(folder, text):
    file = folder / "agreed.csv"
    file.write_text(text.replace("@", "2024-01-15 "), encoding="utf-8")
    return shown(file)


def shown(file):
    rows = read_allocations(file, "Europe/Paris", ["T1", "T2"]).itertuples()
    return [f"{r.turbine} {r.start_time:%d %H}-{r.end_time:%d %H} {r.category}" for r in rows]


@pytest.mark.parametrize(
    "text",
    [
        f"{HEADER}T1,@08:00,@10:00,force_majeure\n",
        f"{HEADER}t1,@07:00Z,@09:00Z,Force Majeure\nT2,@08:00,@10:00,\n",
        f"{HEADER}T1,@08:00,@10:00,IAFM\nT1,@08:00,@09:00,IAFM\nT1,@08:00,@10:00,IAFM\n",
        "WEA;Von;Bis;Kategorie\r\nT1;15.01.2024 08:00;15.01.2024 10:00;force majeure\r\n",
        "Turbine,From,To,Old category,New category\nT1,@08:00,@10:00,forced_outage,force_majeure\n",
    ],
)
def test_one_period_in_many_spellings(tmp_path, text):
    hours = [line.split()[1:4] for line in read(tmp_path, text)]
    assert (hours[0][1][:2], hours[-1][2]) == ("07", "09")
    assert {(line[:2], line.split()[-1]) for line in read(tmp_path, text)} == {
        ("T1", "force_majeure")
    }


def test_a_bare_day_is_included_and_all_means_every_turbine(tmp_path):
    rows = read(tmp_path, f"{HEADER}all,2024-01-15,2024-01-16,suspended\n")
    assert rows == ["T1 14 23-16 23 suspended", "T2 14 23-16 23 suspended"]


def test_a_file_with_nothing_agreed_yet_is_no_error(tmp_path):
    assert read(tmp_path, f"{HEADER}T1,@08:00,@10:00,\n") == []
    assert read(tmp_path, HEADER) == []


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("T3,@08:00,@10:00,suspended", "line 2: 'T3' is no turbine"),
        (",@08:00,@10:00,suspended", "write all"),
        ("T1,@08:00,@10:00,force major", "Did you mean 'force_majeure'"),
        ("T1,@10:00,@08:00,suspended", "does not end after"),
        ("T1,@08:00,,suspended", "is not a date"),
        ("T1,@08:00,@10:00,suspended\nall,@09:00,@11:00,force_majeure", "line 3: T1 is force_m"),
        ("T1,@08:00,@10:00,suspended\nT2,@08:00,2024-01-16,suspended", "may or may not"),
    ],
)
def test_a_doubtful_row_is_refused_with_its_place(tmp_path, rows, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, f"{HEADER}{rows}\n")


def test_a_workbook_is_read_unless_its_days_may_be_midnights(tmp_path):
    def saved(*ends):
        book = openpyxl.Workbook()
        book.active.append(HEADER.strip().split(","))
        book.active.append(["T1", *ends, "suspended"])
        book.save(tmp_path / "agreed.xlsx")
        return tmp_path / "agreed.xlsx"

    start = datetime(2024, 1, 15)
    assert shown(saved(start, datetime(2024, 1, 15, 10))) == ["T1 14 23-15 09 suspended"]
    with pytest.raises(InputError, match="midnight"):
        shown(saved(start, datetime(2024, 1, 16)))
