"""The [[events]] of a simulated site, and the files that they name."""

import numpy as np
import pyarrow as pa

from windvitals.config.events import Event
from windvitals.config.signals import SLOT_S
from windvitals.methods.records.arrays import TimeArray
from windvitals.simulator.farm import SimulatedFarm
from windvitals.simulator.rotor_faults import Upgrade


def journal_of(farm: SimulatedFarm) -> tuple[list[dict[str, object]], dict[str, pa.Table]]:
    """The entries as site.toml has them, and the toggles' periods by the path of their file.

    Declared upgrades of one name and start are one entry.
    """
    upgrades: dict[tuple[str, np.datetime64], list[Upgrade]] = {}
    for fault in farm.spec.faults:
        if isinstance(fault, Upgrade) and fault.declared:
            upgrades.setdefault((fault.name, fault.since), []).append(fault)
    events, files = list(farm.spec.events), dict[str, pa.Table]()
    for (name, since), alike in upgrades.items():
        toggle = f"data/toggle-{len(files) + 1}.csv" if alike[0].toggle_h else None
        if toggle:
            files[toggle] = _periods_on(alike[0], farm.time)
        turbines = tuple(upgrade.turbine for upgrade in alike if upgrade.turbine)
        day = since.astype("M8[D]").item()
        entry = {"name": name, "kind": "upgrade", "turbines": turbines, "date": day}
        events.append(Event.model_validate(entry | {"toggle": toggle}))
    return [e.model_dump(mode="json", by_alias=True, exclude_defaults=True) for e in events], files


def _periods_on(upgrade: Upgrade, time: TimeArray) -> pa.Table:
    edges = np.append(time, time[-1] + np.timedelta64(SLOT_S, "s"))
    switches = edges[np.diff(upgrade.on(time), prepend=False, append=False)]
    return pa.table({"start": switches[::2].copy(), "end": switches[1::2].copy()})
