"""Failures that reach the user as one message: file, place, cause and remedy."""

from pathlib import Path


class WindvitalsError(Exception):
    """The run failed, and the published results are as they were."""

    exit_code = 1


class ConfigError(WindvitalsError):
    """The command line or site.toml is wrong."""

    exit_code = 2


class InputError(WindvitalsError):
    """A data file cannot be read without guessing."""

    exit_code = 2

    def __init__(self, file: Path | str, cause: str, remedy: str, place: str = "") -> None:
        super().__init__(file, cause, remedy, place)
        self.file, self.cause, self.remedy, self.place = file, cause, remedy, place

    def __str__(self) -> str:
        where = f"{self.file}, {self.place}" if self.place else str(self.file)
        return f"{where}: {self.cause.rstrip('.')}. {self.remedy}"
