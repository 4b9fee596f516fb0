"""A file's name and bytes, wherever they came from."""

from pathlib import Path
from typing import NamedTuple

from formats.reading import limits
from rules.errors import InputError, Problem


class Upload(NamedTuple):
    name: str
    data: bytes

    @property
    def suffix(self) -> str:
        return Path(self.name).suffix.lower()


def refusal(place: str, cause: str, field: str = "") -> InputError:
    return InputError([Problem(place, field, cause)])


def check_size(name: str, size: int, limit: int) -> None:
    if size > limit:
        raise refusal(name, f"the file is larger than the limit of {limit / limits.MEGABYTE:g} MB")


def open_file(path: Path, limit: int) -> Upload:
    try:
        check_size(path.name, path.stat().st_size, limit)
        with path.open("rb") as file:
            # A pipe has no size, so the read is bounded as well.
            data = file.read() if path.is_file() else file.read(limit + 1)
    except OSError as error:
        raise refusal(str(path), f"cannot be read: {error.strerror}") from error
    check_size(path.name, len(data), limit)
    return Upload(printable_name(path.name), data)


def printable_name(name: str) -> str:
    """Python holds the undecodable bytes of a file name as surrogates, which no report could store."""
    return name.encode("utf-8", "surrogateescape").decode("utf-8", "replace")


def base_name(name: str) -> str:
    return name.replace("\\", "/").rpartition("/")[2]


def is_workbook(upload: Upload) -> bool:
    """By content, since exports are often misnamed."""
    if upload.data.startswith(b"\xd0\xcf\x11\xe0"):
        raise refusal(
            upload.name, "this is an old .xls or a password-protected workbook: save it as plain .xlsx or CSV"
        )
    return upload.data.startswith(b"PK\x03\x04")
