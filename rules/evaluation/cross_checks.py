"""Doubts about a line as a whole, most of them found by evaluating it again under another reading."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from rules.columns.duty import DUTY_FIELDS
from rules.columns.status import FAIL, NOT_CHECKED, NOTE, REVIEW, STATUSES
from rules.columns.values import BOUNDED, DISPUTED, DOUBTFUL, FROM_SITE, NO_FIGURE, Indices, Mask
from rules.evaluation.group import Group
from rules.evaluation.judge import BOUNDED_RULE, judge
from rules.evaluation.judgement import Findings
from rules.evaluation.scope import Scope
from rules.intake.remarks import Remarks
from rules.phrases import listing, show

# A line of the group, a rule, a status and a sentence.
Remark = tuple[int, str, int, str]


def cross_check(group: Group, remarks: Remarks) -> None:
    for find in (_unused_inputs, _other_editions, _site_figures, _bounded_cells, _forces_left_out):
        for row, rule, status, detail in find(group):
            remarks.add(int(group.positions[row]), rule, status, detail)


def _unused_inputs(group: Group) -> Iterator[Remark]:
    unused = defaultdict(list)
    for name in sorted(group.lines.columns.keys() & group.ruleset.readers.keys()):
        read = (group.findings.status[group.ruleset.readers[name]] > NOT_CHECKED).any(axis=0)
        # A load of zero needs no check.
        stated = ~np.isnan(group.lines.columns[name])
        if group.ruleset.names.inputs[name].unit in ("N", "Nm"):
            stated &= group.lines.columns[name] != 0
        for row in np.flatnonzero(stated & ~read).tolist():
            unused[row].append(name)
    for name, rows in _unrated_loads(group) if group.ruleset.is_site_family else ():
        for row in rows.tolist():
            unused[row] += [name] * (name not in unused[row])
    return ((row, "input.unused", REVIEW, ", ".join(names)) for row, names in unused.items())


def _unrated_loads(group: Group) -> Iterator[tuple[str, Indices]]:
    """The rules that every family has mention each load, but a site's family may have none that rates it."""
    duties = group.pile.duties
    loads = {f"duty.{field}": duties.peak(field) for field in DUTY_FIELDS if duties and field != "time_s"}
    loads |= {name: column for name, column in group.lines.columns.items() if name == "shock_torque_nm"}
    for name, load in loads.items():
        checks = [number for number, rated in group.ruleset.ratings.items() if name in rated]
        yield name, np.flatnonzero((load > 0) & ~(group.findings.status[checks] > NOT_CHECKED).any(axis=0))
    # With a duty cycle a shared rule asks for the brake. With a steady duty that is the family's to do.
    columns = group.lines.columns
    if "holds_load" in columns and not group.ruleset.names.is_input("duty"):
        braked = (columns.get("brake", 0) == 1) | (columns.get("brake_torque_nm", 0) > 0)
        judged = (group.findings.status[group.ruleset.own_readers("holds_load")] > NOT_CHECKED).any(axis=0)
        yield "holds_load", np.flatnonzero((columns["holds_load"] == 1) & ~judged & np.logical_not(braked))


def _changes(group: Group, rows: Indices, other: Findings, changed: Mask) -> dict[int, str]:
    """For each line with a changed finding, what the other evaluation found."""
    phrases = defaultdict(list)
    for check, column in zip(*np.divmod(np.flatnonzero(changed), changed.shape[1]), strict=True):
        rule = group.ruleset.checks[check].rule
        value, limit = other.value[check, column], other.limit[check, column]
        # Where a rule does not apply, whether it has figures depends on the other lines of the batch.
        unknown = np.isnan(value + limit) or not other.status[check, column]
        figures = "" if unknown else f" ({show(value)} against {show(limit, rule.unit)})"
        phrases[int(rows[column])].append(f"{rule.id} is {STATUSES[other.status[check, column]]}{figures}")
    return {row: ", ".join(found) for row, found in phrases.items()}


def _other_editions(group: Group) -> Iterator[Remark]:
    flags = group.findings.flags
    # By naming an edition that the site typed in, a line cannot get past what the maker's shipped one prints.
    settled = group.pile.names_edition & (not group.figures.edition.is_own)
    candidates = np.flatnonzero((group.line_flags & DISPUTED != 0) & ~settled).tolist()
    sentences = defaultdict(list)
    for rival in group.figures.rivals:
        rows = np.array([row for row in candidates if group.lines.parts[row] in rival.parts], np.intp)
        if len(rows):
            scope = Scope(
                group.ruleset.names, group.figures, group.lines.take(rows), rival=group.pack.figures(rival.name)
            )
            disputed = flags.take(rows, axis=1) & DISPUTED != 0
            theirs = judge(group.ruleset, scope, np.flatnonzero(disputed.any(axis=1)).tolist())
            ours = group.findings.status.take(rows, axis=1)
            changed = disputed & (theirs.status != ours) & (np.maximum(theirs.status, ours) >= REVIEW)
            for row, found in _changes(group, rows, theirs, changed).items():
                sentences[row].append(f"By {rival.name}, {found}.")
    return ((row, "catalog.editions", REVIEW, " ".join(found)) for row, found in sentences.items())


def _slips(group: Group) -> dict[int, str]:
    """For each line that rests on a typed-in cell which fails its table's checks, the first such defect."""
    edition = group.figures.edition
    defects = group.pack.defects(edition.name)
    if not defects:
        return {}
    # A row that is lacking makes the checks that need it `review` by itself.
    cells = {(d.table, d.column, d.row): d for d in reversed(defects) if d.column != "part"}
    said = {cell: f"{d.table} {d.key} {d.column}: {d.cause}" for cell, d in cells.items()}
    of_parts = {row: text for (table, _, row), text in said.items() if table == "parts"}
    slips = {
        line: of_parts[row]
        for line, row in enumerate(map(edition.parts.__getitem__, group.lines.parts))
        if row in of_parts
    }
    columns = {cell[:2] for cell in cells}
    for check, lookups in enumerate(group.ruleset.lookups):
        ran = np.flatnonzero(group.findings.status[check] > NOT_CHECKED)
        decides = len(ran) and group.ruleset.checks[check].rule.always != "note"
        for lookup in (each for each in lookups if decides and (each.table, each.column) in columns):
            for line, row in zip(ran.tolist(), group.rows(lookup)[ran].tolist(), strict=True):
                if text := said.get((lookup.table, lookup.column, row)):
                    slips.setdefault(line, text)
    return slips


def _site_figures(group: Group) -> Iterator[Remark]:
    if (edition := group.figures.edition).is_own:
        detail = f"They are all those of {edition.citation}."
        rated = (group.findings.status[list(group.ruleset.ratings)] > NOT_CHECKED).any(axis=0)
        doubts = dict.fromkeys(np.flatnonzero(~rated).tolist(), " No rule held the line against any of them.")
        for row, slip in _slips(group).items():
            doubts[row] = f" Its table checks doubt {slip}. See `gearproof catalog lint`."
        for row in range(len(group.positions)):
            yield row, "catalog.site_figure", REVIEW if row in doubts else NOTE, detail + doubts.get(row, "")
    if not (affected := np.flatnonzero(group.line_flags & FROM_SITE).tolist()):
        return
    from_site = (group.findings.flags & FROM_SITE != 0) & (group.findings.status > NOT_CHECKED)
    published = group.pack.figures(group.figures.edition.name, as_published=True)
    rows = np.array([row for row in affected if group.lines.parts[row] in published.edition.parts], np.intp)
    loosened: dict[int, str] = {}
    if len(rows):
        makers = judge(group.ruleset, Scope(group.ruleset.names, published, group.lines.take(rows)))
        # Filling a gap in the catalog is what site rows are for; overruling a printed figure is not.
        firm = (makers.status == FAIL) | ((makers.status == REVIEW) & (makers.flags & (NO_FIGURE | DOUBTFUL) == 0))
        loosened = _changes(group, rows, makers, firm & (makers.status > group.findings.status[:, rows]))
    for row in affected:
        rules = ", ".join(group.ruleset.checks[check].rule.id for check in np.flatnonzero(from_site[:, row]))
        if row in loosened:
            yield row, "catalog.site_figure", REVIEW, f"By the maker's own figures, {loosened[row]}."
        elif rules:
            yield row, "catalog.site_figure", NOTE, f"They enter {rules}."


def _bounded_cells(group: Group) -> Iterator[Remark]:
    for row in np.flatnonzero(group.line_flags & BOUNDED).tolist():
        checks = np.flatnonzero(group.findings.flags[:, row] & BOUNDED).tolist()
        rules = dict.fromkeys(group.ruleset.checks[check].rule.id for check in checks)
        yield row, BOUNDED_RULE, NOTE, listing(list(rules))


def _forces_left_out(group: Group) -> Iterator[Remark]:
    duties = group.pile.duties
    if duties is None or not len(rows := np.flatnonzero(duties.forces_left_out())):
        return
    lines = group.lines.take(rows)
    lines.add_duties(group.pile.with_forces_persisting(rows))
    other = judge(group.ruleset, Scope(group.ruleset.names, group.figures, lines))
    worse = _changes(group, rows, other, (other.status > group.findings.status[:, rows]) & (other.status >= REVIEW))
    for row in rows.tolist():
        if row in worse:
            yield row, "input.forces_left_out", REVIEW, f"If it acts there too, {worse[row]}."
        else:
            yield row, "input.forces_left_out", NOTE, "No status would change if it acted there too."
