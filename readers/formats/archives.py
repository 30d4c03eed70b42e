"""Unpacking .gz and .zip files. A file's kind is told by its first bytes, not by its name."""

import errno
import gzip
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath
from typing import IO, Literal

from windvitals.config.errors import InputError
from windvitals.readers.formats import limits
from windvitals.readers.formats.files import is_clutter

CHUNK_BYTES = 1 << 20
DOCUMENTS = (".pdf", ".doc", ".docx", ".pptx", ".png", ".jpg", ".jpeg", ".html", ".md", ".kmz")
OTHER_ARCHIVES = {b"7z\xbc\xaf": "7z", b"Rar!": "rar", b"\xfd7zX": "xz", b"(\xb5/\xfd": "zstd"}

Kind = Literal["text", "parquet", "workbook", "zip", "gzip"]


@dataclass(frozen=True)
class Part:
    """One unpacked file: where the user has it, and where its bytes are now."""

    file: Path
    member: str
    local: Path
    kind: Kind

    @property
    def name(self) -> str:
        """The part's own path, with forward slashes."""
        return self.member or self.file.as_posix()

    def error(self, cause: str, remedy: str, place: str = "") -> InputError:
        """A refusal that says where this part is."""
        return InputError(self.file, cause, remedy, ", ".join(filter(None, (self.member, place))))


def matches(name: str, patterns: str | tuple[str, ...] | None) -> bool:
    """Whether a member or sheet is wanted. Without patterns, all are."""
    if patterns is None:
        return True
    names = (name.casefold(), PurePosixPath(name).name.casefold())
    listed = [p.casefold() for p in ((patterns,) if isinstance(patterns, str) else patterns)]
    return any(one == p or fnmatchcase(one, p) for one in names for p in listed)


def scratch_file(scratch: Path) -> Path:
    """A new empty file. Names from an archive never become paths."""
    with tempfile.NamedTemporaryFile(dir=scratch, delete=False) as file:
        return Path(file.name)


def unpack(path: Path, scratch: Path, members: str | tuple[str, ...] | None) -> Iterator[Part]:
    """The file itself, or what it holds. An unpacked part lasts until the next is asked for."""
    try:
        budget = max(
            limits.PACKING_RATIO_FROM_BYTES, path.stat().st_size * limits.MAX_PACKING_RATIO
        )
        unpacker = _Unpacker(scratch, members, min(budget, limits.MAX_UNPACKED_BYTES))
        yield from unpacker.parts(Part(path, "", path, _kind(path)), depth=0)
    except (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError) as error:
        raise InputError(
            path, f"the archive is damaged or cut off ({error})", "Copy or download it again."
        ) from error
    except NotImplementedError as error:
        raise InputError(
            path, f"the archive cannot be unpacked ({error})", "Unpack it and name its files."
        ) from error
    except OSError as error:
        if error.errno == errno.ENOSPC:
            raise
        raise InputError(
            path,
            f"it cannot be read ({error.strerror or error})",
            "Check the path and permissions, and close any program that holds the file.",
        ) from error


def _kind(path: Path) -> Kind:
    with path.open("rb") as file:
        head = file.read(262)
    magic = head[:4]
    if head[257:] == b"ustar":
        raise NotImplementedError("it is in the tar format")
    if magic[:2] == b"\x1f\x8b":
        return "gzip"
    if magic in (b"PK\x03\x04", b"PK\x05\x06"):
        with zipfile.ZipFile(path) as archive:
            names = set(archive.namelist())
        books = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
        return "workbook" if names & books else "zip"
    if magic in OTHER_ARCHIVES:
        raise NotImplementedError(f"it is in the {OTHER_ARCHIVES[magic]} format")
    if magic == b"\xd0\xcf\x11\xe0":
        return "workbook"
    return "parquet" if magic == b"PAR1" else "text"


@dataclass
class _Unpacker:
    scratch: Path
    members: str | tuple[str, ...] | None
    budget_bytes: int

    def parts(self, part: Part, depth: int) -> Iterator[Part]:
        if part.kind not in ("gzip", "zip"):
            yield part
        elif depth == limits.MAX_NESTING:
            raise part.error(f"archives are nested more than {depth} deep", "Unpack them.")
        elif part.kind == "gzip":
            with gzip.open(part.local) as stream:
                yield from self._extract(part, part.member, stream, depth)
        else:
            with zipfile.ZipFile(part.local) as archive:
                for info in self._wanted(part, archive):
                    member = "/".join(filter(None, (part.member, info.filename.replace("\\", "/"))))
                    with archive.open(info) as stream:
                        yield from self._extract(part, member, stream, depth)

    def _wanted(self, part: Part, archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
        if len(archive.infolist()) > limits.MAX_MEMBERS:
            raise part.error(f"it holds more than {limits.MAX_MEMBERS:,} files", "Split it.")
        wanted = [
            info
            for info in archive.infolist()
            if not info.is_dir()
            and "__MACOSX" not in info.filename
            and not is_clutter(PurePosixPath(info.filename).name)
            and not info.filename.lower().endswith(DOCUMENTS)
            and (matches(info.filename, self.members) or info.filename.lower().endswith(".zip"))
        ]
        if any(info.flag_bits & 1 for info in wanted):
            raise part.error("the archive has a password", "Unpack it and name its files.")
        self._check_size(part, sum(info.file_size for info in wanted))
        return sorted(wanted, key=lambda info: info.filename)

    def _check_size(self, part: Part, size_bytes: int) -> None:
        if size_bytes > self.budget_bytes:
            raise part.error(
                f"it unpacks to more than the limit of {limits.MAX_PACKING_RATIO} times its size "
                f"or {limits.MAX_UNPACKED_BYTES // 10**9} GB",
                "If it really is an export, unpack it and name its files.",
            )

    def _extract(
        self, outer: Part, member: str, stream: IO[bytes] | gzip.GzipFile, depth: int
    ) -> Iterator[Part]:
        local = scratch_file(self.scratch)
        with local.open("wb") as copy:
            while chunk := stream.read(CHUNK_BYTES):
                self._check_size(outer, len(chunk))
                self.budget_bytes -= len(chunk)
                copy.write(chunk)
        yield from self.parts(Part(outer.file, member, local, _kind(local)), depth + 1)
        local.unlink()
