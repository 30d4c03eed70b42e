"""What reaches the address in site.toml, and what a run by hand leaves for the schedule."""

import json
import shutil

import duckdb
import pytest

from tests.receiver import receiving
from tests.sites import add_settings, command, monthly, query, without_server
from windvitals.config.errors import ConfigError, WindvitalsError
from windvitals.config.loading import load_site
from windvitals.config.notify import NotifySettings
from windvitals.tasks.outputs.messages import send, send_failure

SECRET = "s3cr3t-of-the-hook"


@pytest.fixture
def hook(monkeypatch):
    monkeypatch.setenv("WINDVITALS_HOOK", SECRET)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with receiving() as server:
        server.settings = f'[notify]\nurl = "{server.url}/${{WINDVITALS_HOOK}}"'
        yield server


def test_findings_and_late_data_are_sent_once_and_again_if_they_did_not_arrive(site, hook):
    add_settings(site, hook.settings)
    hook.status = 500
    missed = monthly(site, month="2024-01").set_aside
    assert [message.count("was not sent") for message in missed] == [1, 1]

    hook.status = 200
    for _ in range(2):
        outcome = monthly(site, month="2024-01")
        assert (outcome.set_aside, outcome.months) == ((), ())
    findings, late = hook.got
    assert findings["path"] == f"/{SECRET}"
    assert len(findings["message"].splitlines()) == len(query(site, "FROM findings"))
    assert findings["message"].startswith("T02: downtime, November to December")
    said = " ".join(late["message"].split())
    assert said == "Its data ends on 31 December 2023, before the end of January 2024."
    assert SECRET not in str(missed)
    kept = (file for file in (site / "out").rglob("*") if file.is_file())
    assert not [file for file in kept if SECRET.encode() in file.read_bytes()]


def test_a_failed_run_is_sent(site, hook, prefect_server):
    add_settings(site, hook.settings)
    for folder in ("out", "data"):
        shutil.rmtree(site / folder)
    with pytest.raises(WindvitalsError) as failure:
        monthly(site)
    assert [(got["type"], got["message"]) for got in hook.got] == [("failure", str(failure.value))]


@pytest.mark.parametrize(
    ("name", "mistake"), [("run", "[filters"), ("serve", "[farm]\nseed = 'x'")]
)
def test_a_mistake_elsewhere_in_site_toml_is_sent_too(tmp_path, hook, name, mistake):
    add_settings(tmp_path, f"{mistake}\n{hook.settings}")
    assert command(name, tmp_path).returncode == 2
    assert "site.toml" in hook.got[0]["message"]


def test_nothing_is_sent_by_default(finished_site, hook):
    assert load_site(finished_site).notify.url is None
    assert send_failure(finished_site, "lost") is None
    assert hook.got == []


def test_a_missing_secret_is_named(hook):
    settings = NotifySettings(url=f"{hook.url}/${{WINDVITALS_OTHER}}")
    assert "WINDVITALS_OTHER is not set" in send(settings, "title", ["line"], "warning")
    assert hook.got == []


def test_a_password_may_hold_any_character(monkeypatch):
    monkeypatch.setenv("WINDVITALS_MAIL", "a@b/c")
    settings = NotifySettings(url="mailtos://me:${WINDVITALS_MAIL}@mail.example")
    assert settings.address() == "mailtos://me:a%40b%2Fc@mail.example"


@pytest.mark.parametrize(
    ("url", "remedy"),
    [
        ("mailtos://me:hunter2@mail.example", "Put it in the environment"),
        ("https://hook.example/in?token=hunter2", "Put it in the environment"),
        ("https://hook.example/${PREFECT_API_KEY}", "Begin its name with WINDVITALS_"),
        ("me@mail.example", "is no address"),
    ],
)
def test_an_address_that_would_leak_or_lead_nowhere_is_refused(
    finished_site, tmp_path, url, remedy
):
    shutil.copy(finished_site / "site.toml", tmp_path)
    add_settings(tmp_path, f'[notify]\nurl = "{url}"')
    with pytest.raises(ConfigError, match=remedy) as refusal:
        load_site(tmp_path)
    assert "hunter2" not in str(refusal.value)


def test_a_run_by_hand_takes_the_password_and_leaves_the_news_for_a_lasting_server(site):
    with duckdb.connect(site / "out/warehouse.duckdb") as warehouse:
        [(told,)] = warehouse.sql("SELECT value FROM settings WHERE name = 'announced'").fetchall()
        warehouse.execute("DELETE FROM settings WHERE name = 'announced'")
    alone = without_server() | {"PREFECT_SERVER_API_AUTH_STRING": "me:secret"}
    done = command("run", site, env=alone)
    assert done.returncode == 0, done.stderr
    assert monthly(site).new_findings == len(json.loads(told)) > 0
