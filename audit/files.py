"""Writing a file so that a crash or an error never leaves half of one."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO


@contextmanager
def whole_file(path: Path, *, mode: int = 0o600) -> Iterator[BinaryIO]:
    """The content appears at `path`, flushed to disk, only when the block ends without an exception."""
    if path.is_symlink() or (path.exists() and not path.is_file()):
        # Renaming over /dev/stdout or a pipe would replace it.
        with path.open("wb") as direct:
            yield direct
        return
    draft = path.with_name(f".gearproof-{secrets.token_hex(6)}.part")
    try:
        descriptor = os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    try:
        with os.fdopen(descriptor, "wb") as file:
            yield file
            file.flush()
            os.fsync(descriptor)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
