"""Starting programs in tests, and waiting for what they do."""

import time
from contextlib import contextmanager, suppress

import psutil

# Only ends a test that hangs. No test asserts that anything happens within a time.
HUNG_AFTER_S = 600
POLL_S = 0.2


def eventually(condition, *needed):
    """The condition's first true value. Fails at once if one of the needed programs ends."""
    deadline = time.monotonic() + HUNG_AFTER_S
    while not (found := condition()):
        assert alive(needed) == list(needed), "a program ended before it happened"
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(POLL_S)
    return found


def alive(processes):
    def runs(process):
        with suppress(psutil.NoSuchProcess):
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
        return False

    return [process for process in processes if runs(process)]


def kill_with_children(processes):
    """Returns when all are gone. Each is halted first, so that it starts no further child."""
    for process in alive(processes):
        with suppress(psutil.NoSuchProcess):
            process.suspend()
            kill_with_children(process.children())
            process.kill()
    eventually(lambda: not alive(processes))


@contextmanager
def running(*arguments, **options):
    """A program that is killed, with its children, when the block ends.

    What it prints is shown with a test that fails.
    """
    with psutil.Popen([str(argument) for argument in arguments], **options) as process:
        try:
            yield process
        finally:
            kill_with_children([process])
