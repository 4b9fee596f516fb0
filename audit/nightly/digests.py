"""What ties a night's drift report to the log."""

from hashlib import sha256


def drift_digest(summary: str, lines: bytes | None) -> str:
    """Of one row of `nightly_drift`, as it is stored. A chunk's entry lists those of its rows under `drift`."""
    return sha256(summary.encode() + b"\0" + (lines or b"")).hexdigest()[:32]
