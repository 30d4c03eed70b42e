"""The analyses, in the order in which they run. Each comes after those that it needs."""

from windvitals.tasks.analyses.ageing import AGEING
from windvitals.tasks.analyses.budget import BUDGET
from windvitals.tasks.analyses.checks import CHECKS
from windvitals.tasks.analyses.contracts import CONTRACTS
from windvitals.tasks.analyses.controller import CONTROLLER
from windvitals.tasks.analyses.curves import CURVES
from windvitals.tasks.analyses.dynamics import DYNAMICS
from windvitals.tasks.analyses.events import EVENTS
from windvitals.tasks.analyses.farm import FARM
from windvitals.tasks.analyses.filters import FILTERS
from windvitals.tasks.analyses.findings import FINDINGS
from windvitals.tasks.analyses.fleet import FLEET
from windvitals.tasks.analyses.headings import HEADINGS
from windvitals.tasks.analyses.health import HEALTH
from windvitals.tasks.analyses.journal import JOURNAL
from windvitals.tasks.analyses.losses import LOSSES
from windvitals.tasks.analyses.metering import METERING
from windvitals.tasks.analyses.north import NORTH
from windvitals.tasks.analyses.pairs import PAIRS
from windvitals.tasks.analyses.patterns import PATTERNS
from windvitals.tasks.analyses.sensors import SENSORS
from windvitals.tasks.analyses.stops import STOPS
from windvitals.tasks.analyses.ties import TIES
from windvitals.tasks.analyses.warranty import WARRANTY

ANALYSES = [
    CHECKS,
    SENSORS,
    TIES,
    NORTH,
    FILTERS,
    HEALTH,
    CURVES,
    LOSSES,
    PATTERNS,
    PAIRS,
    CONTROLLER,
    HEADINGS,
    AGEING,
    WARRANTY,
    DYNAMICS,
    FLEET,
    FARM,
    JOURNAL,
    FINDINGS,
    STOPS,
    METERING,
    BUDGET,
    CONTRACTS,
    EVENTS,
]
