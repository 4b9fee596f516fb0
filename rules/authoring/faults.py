"""Every fault of a pack's catalog files at once, where loading stops at the first."""

from collections.abc import Iterator

from catalog.edition import Edition
from catalog.ledger import ledger_of
from catalog.lint.figures import defects_by, read_checks
from catalog.lint.files import unfinished
from catalog.spelling import did_you_mean
from rules.authoring.unread_rows import unread_rows
from rules.errors import PackError
from rules.language.pack import Pack


def catalog_faults(pack: Pack) -> tuple[list[PackError], bool]:
    """The faults in the order of files and lines, and whether the pack loads in spite of them."""
    blocking = list(pack.faults())
    found = [*blocking, *_collected(unfinished(pack.catalog))]
    found += () if blocking else unread_rows(pack)
    for edition in pack.catalog.editions.values():
        found += _collected(_defects(edition))
        if edition.is_own and not blocking:
            found += _unknown_rules(pack, edition)
    return sorted({str(fault): fault for fault in found}.values(), key=_position), not blocking


def _collected(faults: Iterator[PackError]) -> Iterator[PackError]:
    """With the fault, if any, that ends the search."""
    try:
        yield from faults
    except PackError as error:
        yield error


def _defects(edition: Edition) -> Iterator[PackError]:
    for entry in read_checks(edition):
        defects = defects_by(edition, *entry)
        yield from _collected(PackError(d.place, f"{d.table} {d.key} {d.column}: {d.cause}") for d in defects)


def _unknown_rules(pack: Pack, edition: Edition) -> list[PackError]:
    known = {rule.id for rule in pack.rules if edition.family in rule.families}
    return [
        PackError(place, f"{edition.family} has no rule {rule}{did_you_mean(rule, known)}")
        for place, entry in ledger_of(edition)
        for rule in entry.rules
        if rule not in known
    ]


def _position(fault: PackError) -> tuple[str, int]:
    path, _, line = fault.place.rpartition(":")
    return path, int(line) if line.isdecimal() else 0
