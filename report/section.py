"""An analysis's part of the report: sections/<analysis>/ and sql/<analysis>/report.sql."""

from importlib.resources import files

from markupsafe import Markup

from windvitals.report.period import Period
from windvitals.report.published import Parameter, Published, Row, by_turbine

_FOLDERS = files("windvitals.report") / "sections"


class Section:
    """What a section's templates know as `section`. It runs their queries by name."""

    def __init__(self, name: str, published: Published, period: Period) -> None:
        self.name, self._published, self._period = name, published, period
        self._by_turbine: dict[str, dict[str, list[Row]]] = {}

    def rows(self, query: str, /, **given: Parameter) -> list[Row]:
        """A query's rows. It may use the period's parameters, and any that are given."""
        return self._published.rows(f"{self.name}/{query}", **self._period.parameters | given)

    def by_span(self, query: str) -> dict[str, list[Row]]:
        """A query's rows from `$first` to `$month`, for the `month` and for the `year`."""
        return {span: self.rows(query, first=first) for span, first in self._period.spans.items()}

    def rows_of(self, turbine: Row, query: str) -> list[Row]:
        """One turbine's rows of a query with a column `turbine`. It runs once for all turbines."""
        if query not in self._by_turbine:
            self._by_turbine[query] = by_turbine(self.rows(query))
        return self._by_turbine[query].get(turbine.turbine, [])

    @property
    def script(self) -> Markup:
        return self._file("charts.js")

    @property
    def style(self) -> Markup:
        return self._file("style.css")

    def _file(self, name: str) -> Markup:
        file = _FOLDERS / self.name / name
        return Markup(file.read_text("utf-8") if file.is_file() else "")


def read_sections(published: Published, period: Period) -> list[Section]:
    """A section for each row of `analyses` that has a folder, in that table's order."""
    folders = {folder.name for folder in _FOLDERS.iterdir()}
    names = [row.analysis for row in published.rows("analyses")]
    return [Section(name, published, period) for name in names if name in folders]
