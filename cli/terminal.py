"""Prints to the terminal. Whatever comes from a user's files stays plain text."""

import re
import textwrap
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TaskID, TimeElapsedColumn
from rich.progress import TextColumn as Label

_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_BEFORE_UNIT = re.compile(r"(?<=\d) (?=%|[kM]Wh?\b|m/s|rpm)")
_INDENT = "   "


def plain(text: object) -> str:
    """The text without the characters that would steer the terminal."""
    return _CONTROL.sub(" ", str(text))


def console(stderr: bool = False) -> Console:
    """A console that reads no markup."""
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def say(text: object = "", style: str | None = None, stderr: bool = False) -> None:
    """Prints a line whole, so that paths can be copied and logs searched."""
    console(stderr).print(plain(text), style=style, soft_wrap=True)


def say_indented(text: object, style: str | None = None) -> None:
    """Prints a paragraph at the terminal's width, and parts no number from its unit."""
    glued = _BEFORE_UNIT.sub("\0", plain(text))
    width = max(console().width - len(_INDENT), 20)
    for line in textwrap.wrap(glued, width, break_long_words=False, break_on_hyphens=False):
        say(_INDENT + line.replace("\0", " "), style)


@contextmanager
def progress_bars() -> Iterator[Callable[[str, int, int], None]]:
    """A bar for each step in a terminal, and a line for each in a log."""
    screen = console(stderr=True)
    columns = Label("{task.description}"), BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    bars: dict[str, TaskID] = {}
    with Progress(*columns, console=screen, disable=not screen.is_terminal) as progress:

        def show(step: str, done: int, total: int) -> None:
            if step not in bars:
                bars[step] = progress.add_task(step, total=total)
                if not screen.is_terminal:
                    say(f"{step} ...", stderr=True)
            progress.update(bars[step], completed=done, total=total)

        yield show
