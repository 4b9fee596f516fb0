"""Uploaded files, held in this process's memory so that a browser need not send them with every change.

Nothing relies on them. When one has gone, the page asks for it and the script sends it again.
"""

import threading
from collections import OrderedDict
from hashlib import sha256

from formats.reading import Upload

_MOST_BYTES = 256 * 1024 * 1024
_MOST_FILES = 2000


class Shelf:
    def __init__(self) -> None:
        self._files: OrderedDict[str, Upload] = OrderedDict()
        self._lock = threading.Lock()

    def put(self, upload: Upload) -> str:
        """The key is a hash, so only someone who had the file or its page can ask for it."""
        key = sha256(sha256(upload.data).digest() + upload.name.encode()).hexdigest()[:32]
        with self._lock:
            self._files[key] = self._files.pop(key, upload)
            while len(self._files) > 1 and (len(self._files) > _MOST_FILES or self._size() > _MOST_BYTES):
                self._files.popitem(last=False)
        return key

    def get(self, key: str) -> Upload | None:
        with self._lock:
            if key in self._files:
                self._files.move_to_end(key)
            return self._files.get(key)

    def _size(self) -> int:
        return sum(len(upload.data) for upload in self._files.values())


shelf = Shelf()
