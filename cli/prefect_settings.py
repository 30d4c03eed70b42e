"""A setting from where Prefect looks for it, without the seconds that importing Prefect takes."""

import os
import tomllib
from pathlib import Path
from typing import Any

from dotenv import dotenv_values

API_URL = "api.url"
CLIENT_PASSWORD = "api.auth_string"
SERVER_PASSWORD = "server.api.auth_string"


def variable(setting: str) -> str:
    """The environment variable of a setting such as `api.url`."""
    return f"PREFECT_{setting.replace('.', '_').upper()}"


def configured(setting: str) -> str | None:
    """The first of: the environment, .env, prefect.toml, pyproject.toml, the active profile."""
    name, path = variable(setting), setting.split(".")
    home = Path(os.environ.get("PREFECT_HOME", "~/.prefect")).expanduser()
    profiles = _toml(Path(os.environ.get("PREFECT_PROFILES_PATH", home / "profiles.toml")))
    active = os.environ.get("PREFECT_PROFILE", profiles.get("active"))
    found = (
        os.environ.get(name),
        _dotenv().get(name),
        _at(_toml(Path("prefect.toml")), path),
        _at(_toml(Path("pyproject.toml")), ["tool", "prefect", *path]),
        _at(profiles, ["profiles", str(active), name]),
    )
    return next((value for value in found if value and isinstance(value, str)), None)


def _at(table: Any, path: list[str]) -> Any:
    for key in path:
        table = table.get(key) if isinstance(table, dict) else None
    return table


def _toml(file: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(file.read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return {}


def _dotenv() -> dict[str, str | None]:
    try:
        return dotenv_values(".env") if Path(".env").is_file() else {}
    except (OSError, ValueError):
        return {}
