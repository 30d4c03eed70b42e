"""Writes the demo's site."""

from pathlib import Path

import numpy as np
import tomlkit

from windvitals.cli.terminal import say
from windvitals.simulator.demo import BUDGET, CONTRACT, demo_farm
from windvitals.simulator.exports import write_site
from windvitals.simulator.plant import write_plant
from windvitals.simulator.relaxation import demo_stretch

PRICE_PER_MWH = 80
STRETCH_FILE = "data/high-frequency.csv"


def write_demo(folder: Path) -> None:
    """Simulates the farm, writes its exports, and says what was planted."""
    farm = demo_farm()
    write_site(farm, folder, warranted=True, price_per_mwh=PRICE_PER_MWH)
    stretch = demo_stretch(farm.turbines[0], farm.time[-1] - np.timedelta64(10, "D"))
    stretch.to_csv(folder / STRETCH_FILE, index=False, float_format="%.2f", encoding="utf-8")
    columns = {name: name for name in stretch.columns}
    source = {"files": STRETCH_FILE, "timezone": "UTC", "columns": columns}
    path = folder / "site.toml"
    site = tomlkit.parse(path.read_text(encoding="utf-8")).add("high_frequency", [source])
    site["site"]["currency"] = "EUR"
    site.update(write_plant(farm, folder) | {"budget": BUDGET, "contracts": [CONTRACT]})
    path.write_text(tomlkit.dumps(site), encoding="utf-8")
    say(f"Simulated {len(farm.turbines)} turbines, with these faults planted:", "bold")
    for fault in farm.spec.faults:
        say(f"  {fault.describe()}")
    for event in farm.spec.events:
        say(f"The journal has a {event.kind} of {', '.join(event.turbines)} on {event.day}.")
