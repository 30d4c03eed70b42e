"""The steps of release 0.1.0 that are now analyses, for flows that call them one by one.

Each runs the listed analyses that are still to do, up to the last that it stood for.
"""

from windvitals.tasks.engine.bookkeeping import analyse
from windvitals.tasks.engine.plan import Plan
from windvitals.tasks.engine.run import Run
from windvitals.tasks.engine.step import step


def label_records(run: Run, plan: Plan) -> None:
    """Checks and labels the due records."""
    _as_far_as("filters", run, plan)


def assess_months(run: Run, plan: Plan) -> None:
    """Fits the baselines, and assesses the due months and years."""
    _as_far_as("warranty", run, plan)


def analyse_high_frequency(run: Run, plan: Plan) -> None:
    """Analyses the high-frequency data that is new or changed."""
    _as_far_as("dynamics", run, plan)


@step
def compare_fleet(run: Run, plan: Plan) -> None:
    """Compares the turbines with each other."""
    _as_far_as("fleet", run, plan)


@step
def monitor_farm(run: Run, plan: Plan) -> None:
    """Keeps the farm's control charts."""
    _as_far_as("farm", run, plan)


@step
def draw_findings(run: Run, plan: Plan) -> None:
    """Turns the history into findings. It was the last step, so all that follows is done too."""
    _as_far_as(run.analyses[-1].name, run, plan)


def _as_far_as(name: str, run: Run, plan: Plan) -> None:
    for analysis in run.analyses[: list(plan.analyses).index(name) + 1]:
        analyse(run, plan, analysis)
