"""Holding each act to the token or sign-in that it was done with, as the log itself issued that."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from audit.evidence.crosscheck import Fault

# A request is admitted before its body has arrived, so its entry may come a while after an expiry.
_IN_FLIGHT = timedelta(minutes=30)


class _Issued(NamedTuple):
    name: str
    role: str
    expires: str | None
    revoked_seq: int | None = None


class ActsCheck:
    def __init__(self) -> None:
        self._issued: dict[str, _Issued] = {}

    def entries(self, entries: Sequence[dict[str, Any]]) -> Iterator[Fault]:
        for entry in entries:
            if "by" in entry and (cause := self._fault(entry, entry["by"])):
                yield Fault(entry["seq"], f"Entry {entry['seq']} ({entry['kind']}): {entry['actor']} acted {cause}.")
            kind, data, credential = entry["kind"], entry["data"], entry["subject"]
            if kind in ("token.created", "person.signed_in"):
                self._issued[credential] = _Issued(data["name"], data["role"], data["expires"])
            elif kind in ("token.revoked", "person.signed_out") and credential in self._issued:
                self._issued[credential] = self._issued[credential]._replace(revoked_seq=entry["seq"])

    def _fault(self, entry: dict[str, Any], by: dict[str, Any]) -> str | None:
        issued, named = self._issued.get(by["credential"]), f"the token or sign-in {by['credential']}"
        if issued is None:
            return f"with {named}, which the log never issued"
        if issued.name != entry["actor"]:
            return f"with {named}, which was issued to {issued.name}"
        if issued.role != by["role"]:
            return f"in the role {by['role']}, but {named} was issued with the role {issued.role}"
        if issued.revoked_seq is not None and issued.revoked_seq < by.get("admitted_at_size", 0):
            return f"with {named}, which entry {issued.revoked_seq} had ended"
        if issued.expires and datetime.fromisoformat(entry["time"]) - _IN_FLIGHT > datetime.fromisoformat(
            issued.expires
        ):
            return f"with {named}, which had expired"
        return None
