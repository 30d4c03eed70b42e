"""Prepares a worker process."""

import multiprocessing
import os
import signal
import threading


def start_worker() -> None:
    """Leaves Ctrl-C to the flow's process, and ends with that process, however it ends."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
