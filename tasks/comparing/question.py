"""A test that is asked for on the command line, and not entered in the journal."""

from collections.abc import Mapping
from pathlib import Path

from pydantic import ValidationError

from windvitals.config.errors import ConfigError
from windvitals.config.events import Event
from windvitals.config.section import did_you_mean, turbine_key
from windvitals.config.site import SiteConfig
from windvitals.methods.events.changes import TESTED_KINDS
from windvitals.methods.findings.wording import day_text
from windvitals.tasks.comparing.published import open_farm
from windvitals.tasks.comparing.rows import EventRows, designs_of, rows_of

OPTIONS = {"turbines": "--turbine", "references": "--reference", "day": "--date"}


def answer(folder: Path, config: SiteConfig, asked: Mapping[str, object]) -> EventRows:
    """The rows that a run would publish if the journal had an entry with the keys `asked`.

    If it has one for these turbines and this day, that gives whatever is not asked for.
    """
    question = _event({"name": "asked", "kind": "upgrade"} | dict(asked))
    entry = next((event for event in config.events if _is_same(event, question)), None)
    if entry:
        # The entry's other turbines were worked on too, and so are no references.
        given = {key: value for key, value in asked.items() if key not in ("turbines", "date")}
        event = _event(entry.model_dump(by_alias=True, exclude_defaults=True) | given)
    else:
        name = f"{question.kind} on {day_text(question.day)}"
        is_taken = any(other.name == name for other in config.events)
        event = question.model_copy(update={"name": f"{name}, as asked" if is_taken else name})
    events = (*(other for other in config.events if other is not entry), event)
    with open_farm(folder, config.model_copy(update={"events": events})) as (farm, read):
        names = [turbine.name for turbine in farm.fleet]
        for name in (*question.turbines, *question.references):
            if turbine_key(name) not in map(turbine_key, names):
                raise ConfigError(f"There is no turbine '{name}'. {did_you_mean(name, names)}")
        if isinstance(problem := farm.toggles.get(event.toggle or ""), str):
            raise ConfigError(problem)
        designs = {n: d for n, d in designs_of(farm, event).items() if question.is_about(n)}
        return rows_of(farm, event, designs, read)


def _is_same(entry: Event, question: Event) -> bool:
    is_test = entry.kind in TESTED_KINDS and entry.day == question.day
    return is_test and all(map(entry.is_about, question.turbines))


def _event(keys: Mapping[str, object]) -> Event:
    try:
        return Event.model_validate(keys)
    except ValidationError as error:
        detail = error.errors()[0]
        option = "".join(f"{OPTIONS.get(str(key), f'--{key}')}: " for key in detail["loc"][:1])
        raise ConfigError(f"{option}{detail['msg'].removeprefix('Value error, ')}") from None
