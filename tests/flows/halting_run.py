"""`windvitals run`, which halts at a given moment, prints "halted" and waits to be killed.

Run as `python halting_run.py MOMENT SITE`. The moment is `load`, `fit` or `publish`.
"""

import sys
import threading
from contextlib import nullcontext
from pathlib import Path

# The files that lie in the scratch folder while a step is half done.
STAGED = {"load": "load/*.parquet", "publish": "publish/parquet/records/*.parquet"}


def halt():
    print("halted", flush=True)
    threading.Event().wait()


def halt_after_the_first_fit():
    from windvitals.cli import running

    def listener(step, done, total):
        if (step, done) == ("Fitting baselines", 1):
            halt()

    running.progress_bars = lambda: nullcontext(listener)


def halt_after_the_first_statement_that_finds(scratch, pattern):
    from windvitals.warehouse.database import Warehouse

    execute = Warehouse.execute

    def execute_and_look(*arguments, **options):
        execute(*arguments, **options)
        if any(scratch.glob(pattern)):
            halt()

    Warehouse.execute = execute_and_look


if __name__ == "__main__":
    from windvitals.cli.main import main

    moment, site = sys.argv[1:]
    if moment == "fit":
        halt_after_the_first_fit()
    else:
        halt_after_the_first_statement_that_finds(Path(site, "out/.scratch"), STAGED[moment])
    # The baselines are full, so only a backfill fits them again.
    sys.argv[1] = "backfill" if moment == "fit" else "run"
    main()
