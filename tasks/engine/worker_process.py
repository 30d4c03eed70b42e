"""Worker processes: their start, their end, and the Prefect context that a job brings them."""

import multiprocessing
import os
import signal
import tempfile
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import certifi
from prefect import flow
from prefect.context import FlowRunContext, SettingsContext, get_settings_context
from prefect.settings import Settings, get_current_settings


def start_worker() -> None:
    """Leaves Ctrl-C to the flow's process, and ends with that process, however it ends."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, daemon=True).start()


@contextmanager
def one_certificate() -> Iterator[Path | None]:
    """A file with a single root certificate, if the server is reached without TLS and needs none.

    Prefect makes two clients for each task, and each would parse all root certificates again.
    """
    if not str(get_current_settings().api.url).startswith("http://"):
        yield None
        return
    end = "-----END CERTIFICATE-----"
    with tempfile.TemporaryDirectory(prefix="windvitals-") as folder:
        file = Path(folder, "root.pem")
        file.write_text(f"{certifi.contents().partition(end)[0]}{end}\n", encoding="ascii")
        yield file


@contextmanager
def travelling_light(certificate: Path | None = None) -> Iterator[None]:
    """Jobs submitted in this block belong to the running flow, but cost less to send.

    Prefect sends the flow along, which makes a worker import every step of it, and takes its
    settings apart and validates them again for each job. It has no public way to spare that, which
    is why pyproject.toml admits only the tested minor version.
    """
    with ExitStack() as stack:
        context = get_settings_context()
        settings = _with_certificate(context.settings, certificate)
        stack.enter_context(_WholeSettings(profile=context.profile, settings=settings))
        if running := FlowRunContext.get():
            stack.enter_context(running.model_copy(update={"flow": _stand_in}))
        yield


def _with_certificate(settings: Settings, certificate: Path | None) -> Settings:
    if certificate is None:
        return settings
    api = settings.api.model_copy(update={"ssl_cert_file": str(certificate)})
    return settings.model_copy(update={"api": api})


class _WholeSettings(SettingsContext):
    def serialize(self, include_secrets: bool = True) -> dict[str, Any]:
        return {"profile": self.profile, "settings": self.settings}


@flow(name="windvitals")
def _stand_in() -> None:
    """Never run: a worker only needs some flow to hang its task on."""


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
