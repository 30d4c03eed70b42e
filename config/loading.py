"""Reads site.toml, and turns each mistake in it into one message."""

import codecs
import hashlib
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from windvitals.config.errors import ConfigError
from windvitals.config.notify import NotifySettings
from windvitals.config.site import SiteConfig

SITE_FILE = "site.toml"
# Sources act through the rows that they yield, which have fingerprints of their own.
_NO_EFFECT_ON_RESULTS: dict[str, Any] = {
    "run": True,
    "notify": True,
    "scada": True,
    "alarms": True,
    "mast": True,
    "high_frequency": True,
    "meter": True,
    "reanalysis": True,
    "site": {"name", "currency"},
}


def site_folder(given: str | Path) -> Path:
    """The site's folder, given as itself or as its site.toml."""
    path = Path(given).expanduser().resolve()
    return path.parent if path.name == SITE_FILE and path.is_file() else path


def load_site(folder: Path) -> SiteConfig:
    """The validated site.toml of a site's folder, with the expectations of its suite file."""
    path = folder / SITE_FILE
    try:
        config = SiteConfig.model_validate(tomllib.loads(_text_of(path)))
    except tomllib.TOMLDecodeError as error:
        raise ConfigError(
            f"{path}: not valid TOML: {error}. Text needs straight quotes, numbers a decimal "
            "point, and Windows paths forward slashes or 'single quotes'."
        ) from None
    except ValidationError as error:
        mistakes = "\n".join(f"{path}{_describe(detail)}" for detail in error.errors())
        raise ConfigError(mistakes) from None
    return config.model_copy(update={"checks": config.checks.with_suite(folder)})


def notify_settings(folder: Path) -> tuple[str, NotifySettings]:
    """The site's name and its table [notify], as far as a site.toml with mistakes gives them."""
    try:
        text = _text_of(folder / SITE_FILE)
        try:
            given = tomllib.loads(text)
        except tomllib.TOMLDecodeError:
            table = re.search(r"^\s*\[notify\].*?(?=^\s*\[|\Z)", text, re.M | re.S)
            given = tomllib.loads(table[0] if table else "")
        settings = NotifySettings.model_validate(given.get("notify", {}))
    except (ConfigError, ValueError):
        return folder.name, NotifySettings()
    facts = given.get("site")
    return str(facts.get("name", folder.name) if isinstance(facts, dict) else folder.name), settings


def results_hash(config: SiteConfig) -> str:
    """A hash of the settings on which results depend."""
    settings = config.model_dump_json(exclude=_NO_EFFECT_ON_RESULTS)
    given = bool(config.alarms), bool(config.mast), config.site.has_elevation
    return hashlib.sha256(f"{settings}{given}".encode()).hexdigest()[:16]


def _text_of(path: Path) -> str:
    try:
        raw = path.read_bytes()
    except (FileNotFoundError, NotADirectoryError):
        raise ConfigError(
            f"{path} does not exist. Name a site's folder, or make one with "
            "`windvitals init SITE FILE...`."
        ) from None
    except OSError as error:
        raise ConfigError(f"{path}: {error.strerror}. Make the file readable.") from None
    utf16 = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = raw.decode("utf-16" if utf16 else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise ConfigError(f"{path}, line {line}: not UTF-8. Save the file as UTF-8.") from None
    if "\0" in text:
        raise ConfigError(f"{path}: not UTF-8. Save the file as UTF-8.")
    return "\n".join(text.rstrip("\x1a").replace("\r\n", "\n").split("\r"))


def _describe(detail: Mapping[str, Any]) -> str:
    # pydantic names the branch of a union in the path, as in "tuple[str, ...]".
    steps = [step for step in detail["loc"] if step != "str" and "[" not in str(step)]
    key = "".join(f"[{s + 1}]" if isinstance(s, int) else f".{s}" for s in steps).lstrip(".")
    place = f", {key}" if key else ""
    if detail["type"] == "missing":
        return f"{place}: is required. Add it."
    if detail["type"] == "value_error":
        return f"{place}: {detail['ctx']['error']}"
    if detail["type"] == "tuple_type" and isinstance(detail["input"], dict):
        return f"{place}: can be repeated, so it needs double brackets. Write [[{key}]]."
    if detail["type"] in ("model_type", "dict_type"):
        return f"{place}: must be a table. Write [{key}] on a line, with its keys below."
    return f"{place}: {detail['msg']}, but it is {detail['input']!r}. Correct the value."
