"""Availability as each contract counts it, against its guarantee."""

from collections.abc import Iterator
from datetime import date, timedelta

import pandas as pd

from windvitals.config.contracts import Contract
from windvitals.config.errors import InputError
from windvitals.config.notes import Note
from windvitals.config.section import did_you_mean, turbine_key
from windvitals.config.states import Category
from windvitals.methods.contracts.figures import by_month, period_sums, to_date, with_figures
from windvitals.methods.contracts.ledger import RUNNING, ledger_of, traced
from windvitals.methods.contracts.terms import periods_of, terms_of
from windvitals.methods.records.calendar import add_months, month_start
from windvitals.readers.sources.allocations import COLUMNS, read_allocations
from windvitals.sql import statement
from windvitals.tasks.analyses.stops import STOPS
from windvitals.tasks.engine.analysis import Analysis, per_site
from windvitals.tasks.engine.plan import Plan, TurbinePlan
from windvitals.tasks.engine.run import Run
from windvitals.tasks.engine.step import step
from windvitals.tasks.engine.tables import Tables
from windvitals.tasks.inputs.plant import due_with
from windvitals.tasks.inputs.renamed import last_months

STAGE = "contracts"
# An agreement rounds its stops to whole hours. More running time than this in one is a slip.
TOLD_RUNNING_H = 2


@step
def hold_to_contracts(run: Run, plan: Plan) -> None:
    """Made anew from all months, since an agreement moves the allowance of its whole year."""
    ended = last_months(run, plan) if run.config.contracts else {}
    for contract in run.config.contracts:
        tables, names = Tables(), [name for name in plan.turbines if contract.covers(name)]
        agreed = _stranger(contract, plan) or _agreed(run, plan, contract)
        if isinstance(agreed, str):
            message = f"The contract '{contract.name}' is left out: {agreed}"
            run.note([Note("contract", "error", message)], STAGE)
            continue
        months = {
            name: [m for m in plan.turbines[name].months if m <= ended.get(name, date.max)]
            for name in names
            if name not in run.failed
        }
        sums = [
            s for n, own in months.items() for s in _turbine(tables, run, contract, n, own, agreed)
        ]
        if sums:
            _add_figures(tables, run, contract, pd.concat(sums, ignore_index=True), plan.months[0])
        else:
            message = f"The contract '{contract.name}' covers no month of the results."
            tables.note(STAGE, [Note("contract", "warning", message)])
        run.write(tables)


def _agreed(run: Run, plan: Plan, contract: Contract) -> pd.DataFrame | str:
    """The reallocations, or why their file cannot be read."""
    if not contract.allocations:
        return pd.DataFrame(columns=COLUMNS)
    if (run.folder / contract.allocations).resolve().is_relative_to(run.out.resolve()):
        return f"{contract.allocations} lies in out, where files are overwritten. Move it out."
    names = [turbine.name for turbine in plan.known.values()]
    try:
        return read_allocations(run.folder / contract.allocations, run.zone, names)
    except InputError as error:
        return str(error)


def _stranger(contract: Contract, plan: Plan) -> str | None:
    names = [turbine.name for turbine in plan.known.values()]
    for name in contract.turbines:
        if turbine_key(name) not in map(turbine_key, names):
            return (
                f"it names '{name}', which is no turbine of the data. {did_you_mean(name, names)}"
            )
    return None


def _turbine(
    tables: Tables,
    run: Run,
    contract: Contract,
    name: str,
    months: list[date],
    agreed: pd.DataFrame,
) -> Iterator[pd.DataFrame]:
    """Adds the turbine's stops, and gives its sums if the contract covers any of its months."""
    periods = periods_of(contract, months, run.zone)
    if periods.empty:
        return
    start = periods.start_time.iloc[0]
    pieces = run.warehouse.frame("contracts/queries/pieces", turbine=name, start=start)
    before = {"start_time": start, "end_time": month_start(months[0], run.zone)}
    if before["start_time"] < before["end_time"]:
        gap = before | {"category": Category.INFORMATION_UNAVAILABLE.value, "source": "no_data"}
        pieces = pd.concat([pd.DataFrame([gap]), pieces], ignore_index=True)
    terms = terms_of(contract, run.config.availability.available_categories)
    ledger = ledger_of(pieces, agreed[agreed.turbine == name], periods, terms)
    stops = traced(ledger).rename(columns={"line": "agreement"})
    key = {"contract": contract.name, "turbine": name}
    tables.add("results.contract_stops", stops.dropna(axis=1, how="all"), **key)
    tables.note(STAGE, _running_notes(stops), turbine=name)
    days = run.warehouse.frame("contracts/queries/days", turbine=name)
    sums = period_sums(ledger, periods, days)
    yield sums.assign(turbine=name, has_results=sums.month >= months[0])


def _running_notes(stops: pd.DataFrame) -> Iterator[Note]:
    moved = stops[(stops.source == RUNNING["source"]) & (stops.counts_as != "available")]
    for agreement, hours in moved.groupby("agreement").hours.sum().items():
        if hours > TOLD_RUNNING_H:
            message = (
                f"{agreement} also reallocates {hours:,.1f} hours in which the turbine ran or "
                "waited for wind. If only its stops were meant, correct the times and their zone."
            )
            yield Note("allocation", "warning", message)


def _add_figures(
    tables: Tables, run: Run, contract: Contract, sums: pd.DataFrame, first: date
) -> None:
    price = contract.price_per_mwh or run.config.site.price_per_mwh
    shown = sums[sums.pop("has_results")]
    years = to_date(sums).query("month >= @first")
    last_days = {year: contract.last_day_of(year) for year in years.year.unique().tolist()}
    years = years.assign(
        first_day=[contract.anniversary(year - 1) for year in years.year],
        last_day=years.year.map(last_days),
        is_latest=~years.duplicated(["turbine", "year"], keep="last"),
    )
    years["is_over"] = years.last_day <= [add_months(m, 1) - timedelta(days=1) for m in years.month]
    for table, rows in (
        ("contract_availability", by_month(shown, "turbine")),
        ("contract_farm", by_month(shown)),
        ("contract_years", years),
    ):
        tables.add(f"results.{table}", with_figures(rows, contract, price), contract=contract.name)


def _with_agreements(run: Run, site: Plan) -> list[TurbinePlan]:
    """An edited file of reallocations makes the contracts due."""
    read = (_agreed(run, site, contract) for contract in run.config.contracts)
    texts = [agreed if isinstance(agreed, str) else agreed.to_csv() for agreed in read]
    return due_with(site.turbines.values(), texts)


TABLES = ("contract_availability", "contract_farm", "contract_years", "contract_stops")
CONTRACTS = Analysis(
    module=__name__,
    description="Counts availability as each contract does, against its guarantee.",
    compute=hold_to_contracts,
    settings=lambda c: (c.contracts, c.availability, c.site.price_per_mwh),
    needs=(STOPS,),
    schema=statement("contracts/tables/tables").format(
        figures=statement("contracts/tables/figures").rstrip()
    ),
    tables={f"results.{table}": per_site for table in TABLES},
    notes=per_site,
    own_turbines=_with_agreements,
)
