"""The audit trail's last verification. It reads the whole store, so it runs beside the pages and not inside one."""

import threading
import time
from dataclasses import dataclass

import structlog

from audit import clock
from audit.database.store import Store
from audit.evidence.verify import Verification, verify_store
from audit.evidence.watch import report_failure

# A result is kept for this many times as long as it took, which bounds the share of a core that visits can use.
_KEPT_FOR = 20


@dataclass(frozen=True)
class Outcome:
    time: str
    stale_at: float
    result: Verification | None  # None if the verification itself broke down


class Verifier:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._lock = threading.Lock()
        self._thread: threading.Thread | None = None
        self.last: Outcome | None = None
        self.progress = (0, 0)

    @property
    def running(self) -> bool:
        return self._thread is not None and self._thread.is_alive()

    def refresh(self, *, force: bool = False, patience_s: float = 1.5) -> None:
        """Start a verification if one is due, and give a short one the time to finish."""
        with self._lock:
            if self.running or not (force or self.last is None or self.last.stale_at <= time.monotonic()):
                return
            self.progress = (0, 0)
            thread = self._thread = threading.Thread(target=self._verify, name="audit-verify", daemon=True)
            thread.start()
        thread.join(patience_s)

    def _verify(self) -> None:
        stamp, started, result = clock.stamp(clock.now()), time.monotonic(), None
        try:
            result = verify_store(self._store, progress=self._advance)
            report_failure(self._store, result)
        except Exception:
            # The page must not go on showing an earlier "intact".
            structlog.get_logger(__name__).exception("the audit trail could not be verified")
        self.last = Outcome(stamp, time.monotonic() + _KEPT_FOR * (time.monotonic() - started), result)

    def _advance(self, done: int, total: int) -> None:
        self.progress = (done, total)
