"""Reports of changed tables, and what a reader without JavaScript sees of them."""

import json
import re
import shutil
from html import unescape

import duckdb

HOSTILE = "</script><b>Éole'1"


def changed(site, folder, sql="", months=("2024-12",)):
    """A copy of a site's published results, after some statements on them."""
    (folder / "parquet/records").mkdir(parents=True)
    shutil.copy(site / "out/results.duckdb", folder)
    for month in months:
        shutil.copy(site / f"out/parquet/records/{month}.parquet", folder / "parquet/records")
    with duckdb.connect(folder / "results.duckdb") as connection:
        connection.execute(sql)
    return folder


def unknown_loss(hours):
    """A statement after which half of the demo's turbines have only an unknown loss in December."""
    return f"""
        UPDATE availability SET potential_kwh = NULL, lost_kwh = NULL, unknown_loss_hours = {hours}
        WHERE month = '2024-12-01' AND turbine <= 'T04'"""


def multiplied(site, folder, copies):
    """The results of a farm that has each turbine several times."""
    month = changed(site, folder) / "parquet/records/2024-12.parquet"
    repeat = f"SELECT t.* REPLACE (turbine || '-' || k AS turbine) FROM range(1, {copies + 1}) r(k)"
    with duckdb.connect(folder / "results.duckdb") as connection:
        tables = "SELECT table_name FROM duckdb_columns() WHERE column_name = 'turbine'"
        for (name,) in connection.sql(tables).fetchall():
            connection.execute(f"CREATE OR REPLACE TABLE {name} AS {repeat}, {name} t")
        for name in ("finding_months", "finding_exhibits", "finding_points"):
            connection.execute(f"""
                CREATE OR REPLACE TABLE {name} AS
                SELECT m.* REPLACE (concat(finding_id, turbine) AS finding_id)
                FROM {name} AS m JOIN (SELECT DISTINCT finding_id, turbine FROM findings)
                    USING (finding_id)
            """)
        connection.execute("UPDATE findings SET finding_id = concat(finding_id, turbine)")
        original = site / "out" / month.relative_to(folder)
        connection.execute(f"COPY ({repeat}, '{original}' t) TO '{month}'")
    return folder


def without_code(html):
    """The page up to plotly.js, which holds every word that a test might look for."""
    return html[: html.index("<script>")]


def text(html):
    html = re.sub(r"<(script|style)\b.*?</\1>", "", html, flags=re.S)
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", html)).split())


def section(html, name):
    return text(re.search(f'<section id="{name}">.*?</section>', html, re.S)[0])


def turbine_page(html, place):
    return re.search(f'<template id="page-{place}">.*?</template>', html, re.S)[0]


def data(html, marker='id="farm-data"'):
    return json.loads(re.search(f"<script [^>]*{marker}>(.*?)</script>", html, re.S)[1])


def figure(pattern, sentence):
    """The number that stands for the # in a pattern."""
    found = re.search(pattern.replace("#", r"([\d,.]+)"), sentence)
    assert found, (pattern, sentence)
    return float(found[1].replace(",", ""))
