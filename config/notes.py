"""What a step has to say about its input. Each note becomes a row of `data_quality`."""

from dataclasses import dataclass
from typing import Literal

Severity = Literal["info", "warning", "error"]


@dataclass(frozen=True)
class Note:
    """One check's outcome. `error` means that something was set aside."""

    check: str
    severity: Severity
    message: str
    rows_affected: int = 0
