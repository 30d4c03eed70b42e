"""The [checks] table, and the user's own suite: a Great Expectations suite saved as JSON.

The file is data. Only the types and arguments listed here are taken, so it can bring along no
query, condition, pattern or class.
"""

import json
import math
from pathlib import Path
from typing import Any, Self

from pydantic import Field, ValidationError, model_validator

from windvitals.config.errors import ConfigError
from windvitals.config.section import Section, did_you_mean
from windvitals.config.signals import SIGNALS

MAX_SUITE_BYTES = 1_000_000
BOUNDS = ("min_value", "max_value", "strict_min", "strict_max")
# These judge each value by itself, so they can also tell which to discard.
OF_VALUES = {
    "expect_column_values_to_be_between": ("column", "mostly", *BOUNDS),
    "expect_column_values_to_be_in_set": ("column", "mostly", "value_set"),
    "expect_column_values_to_not_be_in_set": ("column", "mostly", "value_set"),
}
ARGUMENTS = {
    **OF_VALUES,
    "expect_column_values_to_not_be_null": ("column", "mostly"),
    "expect_column_values_to_be_null": ("column", "mostly"),
    "expect_column_pair_values_a_to_be_greater_than_b": (
        *("column_A", "column_B", "mostly", "or_equal"),
    ),
    "expect_table_row_count_to_be_between": BOUNDS,
    **{
        f"expect_column_{figure}_to_be_between": ("column", *BOUNDS)
        for figure in (
            *("min", "max", "mean", "median", "stdev", "sum", "unique_value_count"),
            *("proportion_of_unique_values", "proportion_of_non_null_values"),
        )
    },
}
# Great Expectations saves these along. They say how to report, not what to expect.
IGNORED_ARGUMENTS = ("batch_id", "result_format", "catch_exceptions")


class OwnExpectation(Section):
    """One of the user's expectations. With `discard`, the values that break it are not used."""

    type: str
    kwargs: dict[str, Any]
    description: str = ""
    is_info: bool = False
    discard: bool = False

    @property
    def columns(self) -> tuple[str, ...]:
        """The signals that it judges."""
        return tuple(value for key, value in self.kwargs.items() if key.startswith("column"))

    @property
    def wording(self) -> str:
        """The user's description, or else its type and arguments."""
        arguments = ", ".join(f"{key} {value}" for key, value in self.kwargs.items())
        return self.description or f"{self.type.replace('_', ' ')} ({arguments})"

    @model_validator(mode="after")
    def _is_plain_data(self) -> Self:
        if self.type not in ARGUMENTS:
            hint = did_you_mean(self.type, list(ARGUMENTS))
            raise ValueError(f"the type '{self.type}' is not supported. {hint}")
        allowed = ARGUMENTS[self.type]
        for key, value in self.kwargs.items():
            if key not in allowed:
                raise ValueError(f"'{key}' is not supported. Use only {', '.join(allowed)}.")
            _check_argument(key, value)
        for key in allowed:
            if (key.startswith("column") or key == "value_set") and key not in self.kwargs:
                raise ValueError(f"it has no {key}. Add it to its kwargs.")
        if "min_value" in allowed and not self.kwargs.keys() & {"min_value", "max_value"}:
            raise ValueError("it has no limit. Add min_value or max_value to its kwargs.")
        if self.kwargs.get("min_value", -math.inf) > self.kwargs.get("max_value", math.inf):
            raise ValueError("min_value is above max_value. Swap them.")
        if self.discard and self.type not in OF_VALUES:
            raise ValueError(
                "discard needs a range or a set of values. Remove discard from its meta."
            )
        if self.discard and self.kwargs.get("mostly", 1) != 1:
            raise ValueError(
                "discard drops every value that breaks it, so mostly cannot apply. Remove mostly "
                "from its kwargs, or discard from its meta to be warned only."
            )
        return self


class CheckSettings(Section):
    """The [checks] table. The suite's expectations join `expectations` when the site is loaded."""

    suite: str | None = Field(None, min_length=1)
    expectations: tuple[OwnExpectation, ...] = ()

    @property
    def discarding(self) -> tuple[OwnExpectation, ...]:
        """Those that change which values are used."""
        return tuple(own for own in self.expectations if own.discard)

    def with_suite(self, folder: Path) -> Self:
        """The same with the suite file's expectations."""
        listed = read_suite(folder / Path(self.suite).expanduser()) if self.suite else ()
        return self.model_copy(update={"expectations": (*self.expectations, *listed)})


def read_suite(path: Path) -> tuple[OwnExpectation, ...]:
    """The expectations of a suite file, or a ConfigError for its first mistake."""
    suite = _json_of(path)
    listed = suite.get("expectations") if isinstance(suite, dict) else suite
    if not isinstance(listed, list):
        raise ConfigError(f'{path}: it is no suite. Write {{"expectations": [...]}}.')
    found = []
    for number, entry in enumerate(listed, start=1):
        try:
            found.append(_expectation(entry))
        except ValueError as error:
            cause = str(error)
            if isinstance(error, ValidationError):
                detail = error.errors()[0]
                other = f"{'.'.join(map(str, detail['loc']))}: {detail['msg']}. Correct it."
                cause = str(detail.get("ctx", {}).get("error", other))
            raise ConfigError(f"{path}, expectation {number}: {cause}") from None
    return tuple(found)


def _json_of(path: Path) -> object:
    try:
        if path.stat().st_size > MAX_SUITE_BYTES:
            raise ConfigError(f"{path}: it is too large for a suite. Correct suite under [checks].")
        return json.loads(path.read_bytes())
    except OSError as error:
        raise ConfigError(f"{path}: {error.strerror}. Correct suite under [checks].") from None
    except json.JSONDecodeError as error:
        raise ConfigError(
            f"{path}, line {error.lineno}: not valid JSON: {error.msg}. Check the commas, "
            "brackets and double quotes."
        ) from None
    except (ValueError, RecursionError):
        raise ConfigError(f"{path}: not JSON in UTF-8. Save the suite as that.") from None


def _expectation(entry: object) -> OwnExpectation:
    if not (isinstance(entry, dict) and isinstance(kwargs := entry.get("kwargs"), dict)):
        raise ValueError('it has no kwargs. Write {"type": "expect_...", "kwargs": {...}}.')
    meta = entry["meta"] if isinstance(entry.get("meta"), dict) else {}
    return OwnExpectation(
        # Before version 1, Great Expectations called it expectation_type.
        type=entry.get("type") or entry.get("expectation_type") or "",
        kwargs={k: v for k, v in kwargs.items() if v is not None and k not in IGNORED_ARGUMENTS},
        description=entry.get("description") or "",
        is_info=entry.get("severity") == "info",
        discard=meta.get("discard", False),
    )


def _check_argument(key: str, value: object) -> None:
    if key.startswith("column"):
        if not (isinstance(value, str) and value in SIGNALS):
            raise ValueError(f"'{value}' is no signal. {did_you_mean(str(value), list(SIGNALS))}")
    elif key in ("strict_min", "strict_max", "or_equal"):
        if not isinstance(value, bool):
            raise ValueError(f"{key} is {value!r}. Write true or false.")
    elif key == "value_set":
        if not (isinstance(value, list) and value and all(map(_is_number, value))):
            raise ValueError("value_set is no list of numbers. Write it as [0, 1].")
    elif not _is_number(value):
        raise ValueError(f"{key} is {value!r}. Write a number, without quotes.")
    elif key == "mostly" and not 0 <= float(str(value)) <= 1:
        raise ValueError(f"mostly is {value}. Write a share from 0 to 1.")


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300
