"""What each step that explains the findings is given."""

from collections.abc import Callable
from dataclasses import dataclass, field

from windvitals.methods.findings.finding import Finding
from windvitals.methods.findings.history import History
from windvitals.tasks.engine.plan import Plan
from windvitals.tasks.engine.run import Run
from windvitals.tasks.engine.tables import Tables


@dataclass(frozen=True)
class Inquiry:
    """The run and its monthly tables. `tables` takes the rows and notes that a step adds."""

    run: Run
    plan: Plan
    history: History
    tables: Tables = field(default_factory=Tables)


# Returns all the findings: those given, changed or not, and any that it adds.
Explanation = Callable[[Inquiry, list[Finding]], list[Finding]]
