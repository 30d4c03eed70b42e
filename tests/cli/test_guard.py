"""The server answers plain clients and its own pages, and no other page."""

import httpx
import pytest
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from tests.processes import HUNG_AFTER_S
from windvitals.cli.guard import Guard


@pytest.mark.parametrize(
    ("host", "origin", "admitted"),
    [
        ("127.0.0.1:4200", None, True),
        ("LOCALHOST:4200", "http://localhost:4200", True),
        ("[::1]:4200", "http://[::1]:4200", True),
        ("127.0.0.1:4200", "https://shop.example", False),
        ("127.0.0.1:4200", "http://127.0.0.1:8888", False),
        ("127.0.0.1:4200", "null", False),
        ("127.0.0.1:4200", "", False),
        ("shop.example:4200", "http://shop.example:4200", False),
        ("127.0.0.1.shop.example", None, False),
        ("192.0.2.7:4200", None, False),
        ("[", None, False),
    ],
)
def test_on_loopback(host, origin, admitted):
    assert Guard(None, "127.0.0.1").admits(host, origin) is admitted


def test_an_open_server_answers_to_its_addresses_and_a_proxy_to_its_name():
    guard = Guard(None, "0.0.0.0", ["Wind.example"])
    assert guard.admits("192.0.2.7:4200", "http://192.0.2.7:4200")
    assert guard.admits("wind.example", "https://wind.example")
    assert guard.admits("127.0.0.1:4200", "https://wind.example")
    assert not guard.admits("shop.example:4200", None)
    assert not guard.admits("wind.example", "https://shop.example")


def test_the_server_of_one_run_refuses_pages_and_answers_plain_clients(prefect_server):
    def asked(method, **headers):
        url = f"{prefect_server}/flows/filter"
        return httpx.request(method, url, json={}, headers=headers, timeout=HUNG_AFTER_S)

    assert asked("POST").status_code == 200
    assert asked("POST", Host="shop.example").status_code == 403
    for method in ("POST", "OPTIONS"):
        refused = asked(method, Origin="https://shop.example")
        assert refused.status_code == 403
        assert "access-control-allow-origin" not in refused.headers
    events = f"{prefect_server.replace('http', 'ws')}/events/in"
    options = {"subprotocols": ["prefect"], "open_timeout": HUNG_AFTER_S, "proxy": None}
    with connect(events, **options) as plain:
        assert plain.response.status_code == 101
    with pytest.raises(InvalidStatus, match="403"):
        connect(events, origin="https://shop.example", **options)
