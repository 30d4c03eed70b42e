"""Finds the user's Prefect server, or starts one that cannot outlive this process."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import IO

from windvitals.cli.prefect_settings import (
    API_URL,
    CLIENT_PASSWORD,
    SERVER_PASSWORD,
    configured,
    variable,
)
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

    def __init__(
        self,
        host: str = LOOPBACK,
        port: int = 0,
        history: Path | None = None,
        proxies: Sequence[str] = (),
    ) -> None:
        switch_off_telemetry()
        self._errors: IO[bytes] | None = None
        url, password = configured(API_URL), configured(SERVER_PASSWORD)
        self.is_own, self.is_temporary = url is None, url is None and history is None
        if password and (self.is_own or not configured(CLIENT_PASSWORD)):
            # The server gets a home of its own, and so no longer sees the user's profile.
            os.environ |= dict.fromkeys(map(variable, (SERVER_PASSWORD, CLIENT_PASSWORD)), password)
        self.url = url or self._start(host, port, history, proxies)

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
            if isinstance(error, httpx.HTTPStatusError) and error.response.status_code == 401:
                raise WindvitalsError(
                    f"The Prefect server at {self.url} does not accept this client. Set "
                    f"{variable(CLIENT_PASSWORD)} to its USER:PASSWORD, or PREFECT_API_KEY."
                ) from None
            raise WindvitalsError(
                f"The Prefect server at {self.url} cannot be used: {str(error).splitlines()[0]}. "
                "Start it, or unset PREFECT_API_URL so that windvitals runs its own."
            ) from None
        if self._errors:
            self._errors.close()

    def _start(self, host: str, port: int, history: Path | None, proxies: Sequence[str]) -> str:
        self._errors = tempfile.TemporaryFile()  # noqa: SIM115
        command = [sys.executable, "-P", "-m", "windvitals.cli.server_process", host, str(port)]
        child = subprocess.Popen(
            [*command, str(history), *proxies] if history else command,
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
