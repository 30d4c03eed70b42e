"""Any text file as UTF-8."""

import codecs
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from windvitals.readers.formats import limits
from windvitals.readers.formats.archives import CHUNK_BYTES, Part, scratch_file

MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1254", "cp1253", "cp1257"),
    *("gb18030", "cp932", "cp949", "cp950", "cp850", "mac_roman"),
)
WESTERN = CODE_PAGES[0]
SAMPLE_BYTES = 1 << 16
CONTROL = re.compile(rb"[\x01-\x08\x0e-\x19]")
# How Python keeps a byte that is not UTF-8.
STRAY = re.compile(r"[\udc80-\udcff]")
# Latin alphabets have few accented letters in a row; other scripts have whole words of them.
OTHER_SCRIPT = re.compile(rb"[\x80-\xff]{4,}")


def as_utf8(
    part: Part, scratch: Path, encoding: str | None, headers: Sequence[str] = ()
) -> tuple[Path, str | None]:
    """The part or a copy of it in UTF-8, and the code page if one had to be guessed."""
    with part.local.open("rb") as file:
        head = file.read(SAMPLE_BYTES)
    if not head.strip():
        raise part.error("the file is empty", "Export it again, or remove it.")
    marked = next((name for mark, name in MARKS if head.startswith(mark)), None) or _utf16(head)
    if marked in (None, "utf-8"):
        if len(CONTROL.findall(head[:1024])) > 20 or head.startswith((b"%PDF", b"\0")):
            raise part.error(
                "this is not a text, Parquet or Excel file", "Export the data as CSV, or remove it."
            )
        if (foreign := _first_foreign_chunk(part)) is None:
            return part.local, None
        if marked or encoding is None:
            guess = WESTERN if marked else _code_page(head + b"\n" + foreign, headers)
            return _transcode(part, scratch, None if guess == WESTERN else guess), guess
    return _transcode(part, scratch, marked or encoding), None


def _utf16(head: bytes) -> str | None:
    """Without a byte-order mark, UTF-16 shows as a zero in every other byte."""
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 50:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _chunks(part: Part) -> Iterator[bytes]:
    line_bytes = 0
    with part.local.open("rb") as file:
        while chunk := file.read(CHUNK_BYTES):
            ending = b"\n" if b"\n" in chunk else b"\r"
            first, last = chunk.find(ending), chunk.rfind(ending)
            line_bytes += len(chunk) if first < 0 else first
            if line_bytes > limits.MAX_LINE_BYTES:
                raise part.error(
                    f"a line is longer than the limit of {limits.MAX_LINE_BYTES:,} bytes",
                    "Check that this is a table, or export fewer columns.",
                )
            if last >= 0:
                line_bytes = len(chunk) - last - 1
            yield chunk


def _first_foreign_chunk(part: Part) -> bytes | None:
    """Bytes that are not UTF-8. A character cut off at the very end does not count."""
    decoder = codecs.getincrementaldecoder("utf-8")()
    for chunk in _chunks(part):
        try:
            decoder.decode(chunk)
        except UnicodeDecodeError as error:
            return chunk[chunk.rfind(b"\n", 0, error.start) + 1 :][:SAMPLE_BYTES]
    return None


def _code_page(sample: bytes, headers: Sequence[str]) -> str:
    """The likeliest of the code pages that spell the configured headers."""
    escaped = sample.decode("utf-8", "surrogateescape")
    invalid = len(STRAY.findall(escaped))
    if len(re.findall("[^\x00-\x7f]", escaped)) > 2 * invalid:
        return WESTERN
    telling = [header.casefold() for header in headers if not header.isascii()]
    texts = {page: sample.decode(page, "replace").casefold() for page in CODE_PAGES}
    pages = [page for page, text in texts.items() if all(header in text for header in telling)]
    pages = pages or list(CODE_PAGES)
    if not (runs := b"".join(OTHER_SCRIPT.findall(sample))):
        return pages[0]
    # Cyrillic words are all letters, most of them lower-case, which begin at 0xE0.
    if "cp1251" in pages and sum(byte >= 0xE0 for byte in runs) > 0.6 * len(runs):
        return "cp1251"
    # Korean has the same form as simplified Chinese, but its syllables end before 0xC9.
    is_chinese = "\ufffd" not in runs.decode("gb2312", "replace") and max(runs[::2]) >= 0xC9
    if "gb18030" in pages and is_chinese:
        return "gb18030"
    from charset_normalizer import from_bytes

    words = dict.fromkeys(re.findall(rb"[^\n\r\t,;]*[\x80-\xff][^\n\r\t,;]*", sample))
    best = from_bytes(b" ".join(words), cp_isolation=pages).best()
    return best.encoding if best else pages[0]


def _transcode(part: Part, scratch: Path, encoding: str | None) -> Path:
    """Without an encoding, what is valid UTF-8 stays, as in a file edited on two systems."""
    copy = scratch_file(scratch)
    decoder = codecs.getincrementaldecoder(encoding or "utf-8")(
        "strict" if encoding else "surrogateescape"
    )
    line = 1
    with copy.open("w", encoding="utf-8", newline="") as file:
        for chunk in _chunks(part):
            try:
                text = decoder.decode(chunk)
            except UnicodeError as error:
                line += chunk.count(b"\n", 0, getattr(error, "start", 0))
                raise part.error(
                    f"the text is not valid {encoding}",
                    'Save the file as UTF-8, or set its encoding, such as encoding = "cp1250".',
                    f"line {line}",
                ) from error
            line += text.count("\n")
            file.write(text if encoding else STRAY.sub(_as_western, text))
    return copy


def _as_western(stray: re.Match[str]) -> str:
    return stray[0].encode("utf-8", "surrogateescape").decode(WESTERN, "replace")
