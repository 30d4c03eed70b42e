"""Finds the user's Prefect server, or starts one that cannot outlive this process."""

import json
import os
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path
from typing import IO

from windvitals.config.errors import WindvitalsError
from windvitals.config.offline import switch_off_telemetry

LOOPBACK = "127.0.0.1"
# A first start on a slow, busy machine.
START_TIMEOUT_S = 300
CONNECT_TIMEOUT_S = 20


class Server:
    """Make it before importing Prefect, which reads its settings once."""

    # Held until this process exits: closing a child's pipe any earlier would hang Prefect's
    # last requests.
    _children: list[subprocess.Popen[bytes]] = []  # noqa: RUF012

    def __init__(self, host: str = LOOPBACK, port: int = 0, history: Path | None = None) -> None:
        switch_off_telemetry()
        self._errors: IO[bytes] | None = None
        configured = _configured_url()
        self.is_own = configured is None
        self.url = configured or self._start(host, port, history)

    def wait(self) -> None:
        """Returns once the server answers."""
        import httpx
        from prefect.client.orchestration import get_client

        timeout = START_TIMEOUT_S if self.is_own else CONNECT_TIMEOUT_S
        try:
            if self.is_own:
                httpx.get(f"{self.url}/health", timeout=timeout)
            else:
                with get_client(sync_client=True, httpx_settings={"timeout": timeout}) as client:
                    client.hello()
        except (httpx.HTTPError, httpx.InvalidURL, RuntimeError) as error:
            if self.is_own:
                raise self._failure() from None
            raise WindvitalsError(
                f"The Prefect server at {self.url} cannot be used: {str(error).splitlines()[0]}. "
                "Start it, or unset PREFECT_API_URL so that windvitals runs its own."
            ) from None
        if self._errors:
            self._errors.close()

    def _start(self, host: str, port: int, history: Path | None) -> str:
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115
        command = [sys.executable, "-P", "-m", "windvitals.cli.server_process", host, str(port)]
        child = subprocess.Popen(
            [*command, str(history)] if history else command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._errors,
        )
        self._children.append(child)
        assert child.stdout
        if not (greeting := child.stdout.readline()):
            child.wait()
            raise self._failure()
        port, home = json.loads(greeting)
        reachable = {"0.0.0.0": LOOPBACK, "::": "::1"}.get(host, host)
        address = f"[{reachable}]" if ":" in reachable else reachable
        url = f"http://{address}:{port}/api"
        # A company proxy cannot reach this machine's own address.
        direct = os.environ.get("no_proxy") or os.environ.get("NO_PROXY", "")
        direct = f"{direct},{reachable}".lstrip(",")
        os.environ.update(PREFECT_API_URL=url, PREFECT_HOME=home, NO_PROXY=direct, no_proxy=direct)
        if not history:
            os.environ["PREFECT_LOGGING_TO_API_ENABLED"] = "false"
        return url

    def _failure(self) -> WindvitalsError:
        assert self._errors
        self._errors.seek(0)
        lines = self._errors.read().decode("utf-8", "replace").strip().splitlines()
        return WindvitalsError(
            f"The Prefect server did not start: {lines[-1] if lines else 'it gave no reason'}. "
            "Check that its address is free, and that the temporary folder has room."
        )


def _configured_url() -> str | None:
    """From the environment or the active Prefect profile."""
    if url := os.environ.get("PREFECT_API_URL"):
        return url
    home = Path(os.environ.get("PREFECT_HOME", "~/.prefect")).expanduser()
    path = Path(os.environ.get("PREFECT_PROFILES_PATH", home / "profiles.toml"))
    try:
        profiles = tomllib.loads(path.read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return None
    active = os.environ.get("PREFECT_PROFILE", profiles.get("active"))
    return profiles.get("profiles", {}).get(active, {}).get("PREFECT_API_URL") or None
