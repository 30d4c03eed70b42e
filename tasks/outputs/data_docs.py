"""Writes Data Docs: how each turbine's loaded rows of a month meet the expectations."""

import shutil
from datetime import date
from pathlib import Path

from windvitals.config.errors import ConfigError
from windvitals.config.loading import load_site
from windvitals.expectations.data_docs import index_page, result_page
from windvitals.expectations.validator import Validator
from windvitals.methods.records.calendar import Span
from windvitals.warehouse.fingerprints import Fingerprint
from windvitals.warehouse.series import counted_rows
from windvitals.warehouse.site import open_site


def write_data_docs(folder: Path, month: date | None = None) -> Path:
    """Replaces the month's pages, by default the last month's. Returns their index."""
    config, validator = load_site(folder), Validator()
    with open_site(folder, config.run.database_memory_mb) as warehouse:
        known = [Fingerprint(*row) for row in warehouse.rows("inputs/fingerprints")]
        if not (months := sorted(f.month for f in known if f.kind == "scada")):
            raise ConfigError(f"{folder} has loaded nothing yet. Run `windvitals backfill` first.")
        month = month or months[-1]
        if month not in months:
            raise ConfigError(
                f"--month: {month:%Y-%m} has no data. Name a month from {months[0]:%Y-%m} to "
                f"{months[-1]:%Y-%m}."
            )
        target = folder / "out" / "data_docs" / f"{month:%Y-%m}"
        shutil.rmtree(target, ignore_errors=True)
        target.mkdir(parents=True)
        pages = []
        for number, _, name in warehouse.rows("load/turbine_names"):
            rows = counted_rows(warehouse, number, Span(month, month, config.site.timezone))
            if len(rows) and (kind := config.type_of(name)):
                rated_power_kw = config.turbine_types[kind].rated_power_kw
                result = validator.in_full(rows, rated_power_kw, config.checks.expectations)
                # A turbine's name may be no file's.
                file = f"turbine-{number}.html"
                page = result_page(result, f"{name}, {month:%Y-%m}")
                (target / file).write_text(page, encoding="utf-8")
                pages.append((file, name, result))
    index = target / "index.html"
    index.write_text(index_page(f"{config.site.name}, {month:%Y-%m}", pages), encoding="utf-8")
    return index
