"""Carrying a report over to a new pack, where the change can reach none of the machine's parts."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

import orjson
from sqlalchemy import Connection

from audit.database.blobs import content_hash
from audit.nightly.drift import Revalidation
from audit.packs.stored import pack_history, stored_pack
from audit.register.renewals import stands_on_the_log
from audit.register.reports import report_contents, under_pack
from audit.release.ledger import Ledger
from rules.evaluation.reach import Reach
from rules.language.pack import Pack
from rules.version import ENGINE_VERSION

_reach = lru_cache(maxsize=2)(Reach)


def carry_over(db: Connection, pack: Pack, found: Sequence[Revalidation], ledgers: Mapping[int, Ledger]) -> None:
    """Sets `carried_as` where no evaluation is needed.

    A report that is under this pack already is never carried. So the next run evaluates it, whatever this one did.
    """
    since = _release_since(db)
    by_pack: dict[str, list[Revalidation]] = {}
    for each in found:
        current = each.current
        same_program = current.engine == ENGINE_VERSION and (current.log_seq or 0) > since
        settled = each.baseline.id == current.id and stands_on_the_log(current, ledgers[current.machine_id])
        if current.pack_hash != pack.hash and same_program and settled:
            by_pack.setdefault(str(current.pack_hash), []).append(each)
    for old, group in by_pack.items():
        reach = _reach(stored_pack(db, old), pack)
        if reach.everything:
            continue
        for each, content in zip(group, report_contents(db, [each.current for each in group]), strict=True):
            each.stored = content
            if not reach.reaches(_parts_of(content.data)):
                each.carried_as = content_hash(under_pack(content.data, pack.hash))


def _release_since(db: Connection) -> int:
    """The entry from which on the same release has run. Another may evaluate otherwise, even under the same version."""
    last, *earlier = pack_history(db)
    for row in earlier:
        if (row.shipped_hash, row.engine) != (last.shipped_hash, last.engine):
            break
        last = row
    return int(last.log_seq)


def _parts_of(report: bytes) -> list[str | None]:
    """They stand ahead of the findings, which are nearly all of a report."""
    head, found, _ = report.partition(b',"descriptions":')
    parts: list[str | None] = orjson.loads(head + b"}" if found else report)["parts"]
    return parts
