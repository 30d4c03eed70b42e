"""However an export was saved, it gives the same records."""

import gzip
import io
import zipfile
from datetime import UTC, datetime, timedelta

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from tests.readers.samples import COLUMNS, HEADERS, RECORDS, read, records, saved, text_of, workbook
from windvitals.readers.formats.scanning import Scanner
from windvitals.readers.sources import staging

PLAIN = text_of()
HEADER, BODY = PLAIN.split("\n", 1)
SWAP_MARKS = str.maketrans(",.", ".,")


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def serial(time):
    return (time - datetime(1899, 12, 30)) / timedelta(days=1)


def epoch_s(time):
    return int(time.replace(tzinfo=UTC).timestamp())


FORMS = {
    "plain": PLAIN,
    "byte-order mark": PLAIN.encode("utf-8-sig"),
    "utf-16": text_of(separator="\t").encode("utf-16"),
    "utf-16 without a mark": PLAIN.encode("utf-16-be"),
    "windows code page": PLAIN.encode("cp1252"),
    "a stray byte in utf-8": PLAIN.encode().replace("Ü".encode(), b"\xdc", 1),
    "decomposed accents": PLAIN.replace("Ü", "U\u0308", 3),
    "wrapped header": PLAIN.replace("Wind speed", '"Wind\nspeed"'),
    "crlf": PLAIN.replace("\n", "\r\n"),
    "cr": PLAIN.replace("\n", "\r"),
    "mixed line endings": PLAIN.replace("\n", "\r\n", 5),
    "no last line ending": PLAIN.rstrip(),
    "pipes": text_of(separator="|"),
    "spaces": text_of(separator="  ", headers=[f'"{h}"' for h in HEADERS]),
    "decimal comma": text_of(separator=";", number=lambda v: str(v).replace(".", ",")),
    "quoted decimal comma": text_of(number=lambda v: f'"{v}"'.replace(".", ",")),
    "thousands commas": text_of(number=lambda v: f'"{v:,}"'),
    "thousands points": text_of(separator=";", number=lambda v: f"{v:,.3f}".translate(SWAP_MARKS)),
    "thousands spaces": text_of(separator=";", number=lambda v: f"{v:,}".replace(",", "\u202f")),
    "exponents": text_of(number=lambda v: f"{v:.8E}"),
    "unicode minus": text_of(number=lambda v: str(v).replace("-", "−")),
    "title and comments": f'Report "March, 2024\n\n# made, today\nsep=,\n{PLAIN}',
    "padded title": f"Farm report,,,,\nPeriod:,March,,,\n,,,,\n{PLAIN}",
    "unit rows": f"{HEADER}\n,,kW,m/s,°C\n,,Avg,Avg,Avg\n{BODY}",
    "commented header": f"# {PLAIN}",
    "blank rows": PLAIN.replace("\nT1", "\n\n,,,,\n  \nT1"),
    "comment between rows": PLAIN.replace("\nT1", "\n# restart\nT1", 3),
    "repeated header": PLAIN.replace("\nÜ2", f"\n{HEADER}\nÜ2", 1),
    "footer": f"{PLAIN}Total,,12345,,\n",
    "trailing separators": f"{HEADER}\n" + BODY.replace("\n", ",\n"),
    "case and spaces": text_of(separator=" , ", headers=[f" {h.upper()}" for h in HEADERS]),
    "cut-off last line": f"{PLAIN}T1,2024-03-14 01:00:00,12",
    "cut-off in quotes": f'{PLAIN}T1,2024-03-14 01:00:00,12,5,"3',
    "gzip": gzip.compress(PLAIN.encode()),
    "zip": zipped({"a/x.csv": PLAIN, "__MACOSX/._x.csv": "\0", "read me.txt": "Hello."}),
    "zip of two": zipped({"2.csv": text_of(RECORDS[20:]), "1.csv": text_of(RECORDS[:20])}),
    "day first": text_of(stamp="%d.%m.%Y %H:%M"),
    "month first": text_of(stamp="%m/%d/%Y %I:%M:%S %p"),
    "short year": text_of(stamp="%d/%m/%y %H:%M"),
    "month names": text_of(stamp="%d-%b-%Y %H:%M"),
    "compact": text_of(stamp="%Y%m%d%H%M"),
    "offset": text_of(stamp=lambda t: f"{t - timedelta(hours=3.5):%Y-%m-%dT%H:%M:%S}-03:30"),
    "excel serial": text_of(stamp=lambda t: f"{serial(t):.5f}"),
    "epoch": text_of(stamp=lambda t: str(epoch_s(t))),
    "epoch in ms": text_of(stamp=lambda t: str(epoch_s(t) * 1000)),
    "late stamps": text_of(stamp=lambda t: str(t + timedelta(seconds=t.minute / 10 - 2))),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_records(tmp_path, form):
    assert read(saved(tmp_path, FORMS[form])).rows == RECORDS


def test_a_clean_file_needs_no_tidying_and_no_note(tmp_path, monkeypatch):
    monkeypatch.delattr(Scanner, "_tidied")
    assert read(saved(tmp_path, FORMS["unit rows"])).notes == ()


def test_a_cut_off_line_is_reported(tmp_path):
    note = read(saved(tmp_path, FORMS["cut-off last line"])).note("last_line")
    assert (note.severity, note.rows_affected) == ("warning", 1)
    assert "38" in note.message


def test_a_file_of_many_batches_keeps_its_order(tmp_path, monkeypatch):
    monkeypatch.setattr(staging, "BATCH_ROWS", 1000)
    rows = records(slots=3000)
    assert read(saved(tmp_path, text_of(rows))).rows == rows


def test_date_and_time_in_two_columns(tmp_path):
    text = text_of(stamp="%d/%m/%Y,%H:%M", headers=["Turbine", "Day", *HEADERS[1:]])
    assert read(saved(tmp_path, text), columns=COLUMNS | {"date": "Day"}).rows == RECORDS


def test_a_workbook_with_a_title_and_another_sheet(tmp_path):
    sheets = {"About": [["Made by", "us"]], "Data": [["March"], [], HEADERS, *RECORDS]}
    assert read(workbook(tmp_path, sheets)).rows == RECORDS


def test_a_workbook_with_date_cells_and_time_cells(tmp_path):
    rows = [(name, time.date(), time.time(), *values) for name, time, *values in RECORDS]
    path = workbook(tmp_path, {"Data": [["Turbine", "Day", *HEADERS[1:]], *rows]})
    assert read(path, columns=COLUMNS | {"date": "Day"}).rows == RECORDS


@pytest.mark.parametrize("zone", [None, "Asia/Tokyo"])
def test_parquet_instants_keep_their_meaning(tmp_path, zone):
    columns = [pa.array(values) for values in zip(*RECORDS, strict=True)]
    columns[1] = columns[1].cast(pa.timestamp("ns", zone))
    pq.write_table(pa.table(columns, names=HEADERS), tmp_path / "x.parquet")
    assert read(tmp_path / "x.parquet", timezone="-05:00" if zone else "UTC").rows == RECORDS


def test_names_stay_text(tmp_path):
    headers = ["T'", "{0}", "P'); DROP TABLE x; --", "[w]*", "c0"]
    rows = records(turbines=("O'Brien {1}", "007"))
    folder = tmp_path / "it's [a]=b"
    saved(folder, "not this one", "x 1.csv")
    path = saved(folder, text_of(rows, headers=headers), "x [1].csv")
    assert read(path, columns=dict(zip(COLUMNS, headers, strict=True))).rows == rows


def test_the_code_page_is_the_one_that_spells_the_headers(tmp_path):
    rows = records(turbines=("ВЭУ-1",))
    text = text_of(rows, headers=[*HEADERS[:2], "Мощность", *HEADERS[3:]])
    path = saved(tmp_path, text.encode("cp1251"))
    assert read(path, columns=COLUMNS | {"power_kw": "Мощность"}).rows == rows


class TestTurbineNames:
    ONE = records(turbines=("WTG 07",))
    COLUMNS = {key: header for key, header in COLUMNS.items() if key != "turbine"}  # noqa: RUF012

    def test_from_the_preamble(self, tmp_path):
        path = saved(tmp_path, f"# Turbine type: X\n# Turbine: WTG 07\n{text_of(self.ONE)}")
        assert read(path, columns=self.COLUMNS).rows == self.ONE

    def test_from_the_file_name(self, tmp_path):
        path = saved(tmp_path, text_of(self.ONE), "data_WTG 07_2024_03.csv")
        result = read(path, columns=self.COLUMNS, turbine_from_file="data_{turbine}_*.csv")
        assert result.rows == self.ONE

    def test_from_the_sheet(self, tmp_path):
        path = workbook(tmp_path, {"WTG 07": [HEADERS, *self.ONE]})
        assert read(path, columns=self.COLUMNS, turbine_from_sheet=True).rows == self.ONE

    def test_renamed(self, tmp_path):
        path = saved(tmp_path, text_of(records(turbines=("7.0",))))
        assert read(path, rename={"7": "WTG 07"}).rows == self.ONE

    @pytest.mark.parametrize(
        "header",
        [
            "Time,T1 P,T1 W,T1 Reactive P,Ü2 P,Ü2 W,Total P,Air",
            ",T1,,,Ü2,,Total,Air\nTime,P,W,Reactive P,P,W,P,",
        ],
    )
    def test_from_the_headers_of_a_wide_table(self, tmp_path, header):
        lines = [
            f"{a[1]},{a[2]},{a[3]},5,{b[2]},{b[3]},{a[2] + b[2]},{a[4]}"
            for a, b in zip(RECORDS[::2], RECORDS[1::2], strict=True)
        ]
        columns = {"time": "Time", "temperature_c": "Air"}
        columns |= {"power_kw": "{turbine} P", "wind_speed_ms": "{turbine} W"}
        assert read(saved(tmp_path, "\n".join([header, *lines])), columns=columns).rows == RECORDS
