"""Prefect's settings are found where Prefect finds them, and no untested version is admitted."""

import tomllib
from importlib.metadata import version
from pathlib import Path

from packaging.requirements import Requirement
from packaging.version import Version
from prefect.settings import Settings

from windvitals.cli.prefect_settings import API_URL, SERVER_PASSWORD, configured

# From the weakest to the strongest.
PLACES = {
    "profiles.toml": 'active = "own"\n[profiles.own]\nPREFECT_API_URL = "{}"',
    "pyproject.toml": '[tool.prefect]\napi.url = "{}"',
    "prefect.toml": '[api]\nurl = "{}"',
    ".env": "PREFECT_API_URL={}",
}


def test_each_place_overrules_the_weaker_ones_as_it_does_in_prefect(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PREFECT_API_URL", raising=False)
    monkeypatch.setenv("PREFECT_PROFILES_PATH", str(tmp_path / "profiles.toml"))
    assert configured(API_URL) is None
    for port, (name, text) in enumerate(PLACES.items(), start=1):
        url = f"http://127.0.0.1:{port}/api"
        Path(name).write_text(text.format(url), encoding="utf-8")
        assert configured(API_URL) == url
    assert configured(API_URL) == Settings().api.url


def test_the_servers_password_is_read_from_prefect_toml(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("prefect.toml").write_text('[server.api]\nauth_string = "a:b"', encoding="utf-8")
    assert configured(SERVER_PASSWORD) == "a:b"


def test_no_untested_minor_version_of_prefect_is_admitted():
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8"))
    [admitted] = [
        wanted.specifier
        for wanted in map(Requirement, project["project"]["dependencies"])
        if wanted.name == "prefect"
    ]
    tested = Version(version("prefect"))
    assert tested in admitted
    assert f"{tested.major}.{tested.minor + 1}.0" not in admitted
