"""Keeps web pages away from the server.

Any page that the user has open can send requests to loopback, and whoever reaches Prefect can run
programs. A browser names the page in `Origin`. A page that points its own name at this machine
gives itself away in `Host`.
"""

import ipaddress
import socket
from collections.abc import Awaitable, Callable, Iterable, MutableMapping
from typing import Any
from urllib.parse import urlsplit

Message = MutableMapping[str, Any]
Send = Callable[[Message], Awaitable[None]]
Application = Callable[[Message, Callable[[], Awaitable[Message]], Send], Awaitable[None]]

REFUSAL = b"Refused: a foreign Host or Origin. For a proxy's name, see serve --allow-host.\n"


def is_loopback(host: str) -> bool:
    """Whether only this machine can mean that name or address."""
    return ipaddress.ip_address(host).is_loopback if _is_address(host) else host == "localhost"


class Guard:
    """An ASGI application around the server that listens on `host`."""

    def __init__(self, application: Application, host: str, proxies: Iterable[str] = ()) -> None:
        self._application, self._is_open = application, not is_loopback(host)
        self._proxies = {_name(proxy) for proxy in proxies} - {""}
        own = (host, socket.gethostname(), socket.getfqdn()) if self._is_open else ()
        self._names = self._proxies | {name.lower() for name in own}

    def admits(self, host: str | None, origin: str | None) -> bool:
        """Plain clients send no `Origin`, and the server's own pages send their `Host`."""
        if host is not None:
            name = _name(host)
            if not (
                is_loopback(name) or name in self._names or (self._is_open and _is_address(name))
            ):
                return False
        if origin is None:
            return True
        place = origin.lower().partition("://")[2]
        return bool(place) and (place == (host or "").lower() or _name(place) in self._proxies)

    async def __call__(
        self, scope: Message, receive: Callable[[], Awaitable[Message]], send: Send
    ) -> None:
        headers = {name: value.decode("latin-1") for name, value in scope.get("headers", ())}
        if self.admits(headers.get(b"host"), headers.get(b"origin")):
            await self._application(scope, receive, send)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close"})
        else:
            kind = [(b"content-type", b"text/plain")]
            await send({"type": "http.response.start", "status": 403, "headers": kind})
            await send({"type": "http.response.body", "body": REFUSAL})


def _name(place: str) -> str:
    """The host of `name:port`, or of a whole address."""
    try:
        return urlsplit(place if "://" in place else f"//{place}").hostname or ""
    except ValueError:
        return ""


def _is_address(host: str) -> bool:
    try:
        ipaddress.ip_address(host)
    except ValueError:
        return False
    return True
