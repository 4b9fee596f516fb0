"""What changed between two reports on a machine, and whether the input, a rule or a catalog cell caused it."""

from collections.abc import Mapping
from typing import Any
from weakref import WeakKeyDictionary

import orjson

from catalog.table import NO_CELL, Cell
from rules.columns.status import CODES
from rules.findings.report import Outcome, Report
from rules.findings.working import span_of
from rules.intake.line_ids import renamed_lines
from rules.intake.request import Request
from rules.language.expression import Lookup
from rules.language.pack import Pack
from rules.phrases import listing, show

# These say where a line is written and what it is called, not what it asks of the reducer.
LABELS = (
    "place",
    "within_line",
    "description",
    "item",
    "quantity",
    "duty_source",
    "duty_columns",
    "joint",
    "loads_source",
    "part_source",
)
_A_TABLE = ("catalog", "a table that this finding depends on changed")
_MOST_NAMED = 4
# Weakly, because a compiled pack is large and a worker meets many in its life.
_DIFFERENCES: WeakKeyDictionary[Pack, dict[tuple[str, str, str], tuple[str, bool]]] = WeakKeyDictionary()


def changed_fields(old: Mapping[str, Any], new: Mapping[str, Any]) -> list[str]:
    """The inputs in which two versions of a line differ."""
    if old is new:
        return []
    before, after = orjson.loads(Request("", "", [dict(old), dict(new)]).to_bytes())["lines"]
    return sorted(
        name for name in before.keys() | after.keys() if name not in LABELS and before.get(name) != after.get(name)
    )


def drift(old_request: Request, old_report: Report, new_request: Request, new_report: Report) -> list[dict[str, Any]]:
    """One entry for each line that came, went, or has a finding with another status, value or limit."""
    renamed = {} if old_report.ids == new_report.ids else renamed_lines(old_request.lines, new_request.lines)
    old_index = {renamed.get(name, name): index for index, name in enumerate(old_report.ids)}
    changes = []
    for index, (then, now) in _compared(old_report, new_report, old_index).items():
        name, part, verdict = new_report.ids[index], new_report.parts[index], new_report.verdicts[index]
        if name not in old_index:
            changes.append(_entry(name, part, None, verdict, []))
            continue
        was = old_index[name]
        old, new = _by_rule(then), _by_rule(now)
        if old == new and old_report.parts[was] == part:
            continue
        inputs = [field for field in changed_fields(old_request.lines[was], new_request.lines[index]) if field != "id"]
        findings = []
        for rule in old | new:
            if old.get(rule) != new.get(rule):
                cause, detail = cause_of(rule, inputs, (old_report, was), (new_report, index))
                outcomes = {"before": _figures(old.get(rule)), "after": _figures(new.get(rule))}
                findings.append({"rule": rule, **outcomes, "cause": cause, "detail": detail})
        changes.append(_entry(name, part, old_report.verdicts[was], verdict, findings))
    kept = set(new_report.ids)
    gone = [(name, index) for name, index in old_index.items() if name not in kept]
    changes += [_entry(name, old_report.parts[index], old_report.verdicts[index], None, []) for name, index in gone]
    return [change for change in changes if {change["before"], change["after"]} - {None, "skipped"}]


def _compared(old: Report, new: Report, old_index: Mapping[str, int]) -> dict[int, tuple[list[Outcome], list[Outcome]]]:
    if new.lined_up_with(old):
        return new.changes_since(old)
    return {
        index: (old.outcomes(old_index[name]) if name in old_index else [], new.outcomes(index))
        for index, name in enumerate(new.ids)
    }


def _by_rule(outcomes: list[Outcome]) -> dict[str, Outcome]:
    by_rule = {outcome.rule: outcome for outcome in outcomes}
    # Where two rules with one id both applied, the worse counts, as in the report.
    return (
        by_rule
        if len(by_rule) == len(outcomes)
        else {o.rule: o for o in sorted(outcomes, key=lambda o: CODES[o.status])}
    )


def _entry(name: str, part: str | None, before: str | None, after: str | None, findings: list[Any]) -> dict[str, Any]:
    causes = sorted({finding["cause"] for finding in findings}) or ["input"]
    return {"id": name, "part": part, "before": before, "after": after, "causes": causes, "findings": findings}


def _figures(outcome: Outcome | None) -> dict[str, Any] | None:
    return outcome and {"status": outcome.status, "value": outcome.value, "limit": outcome.limit}


def cause_of(rule: str, inputs: list[str], old: tuple[Report, int], new: tuple[Report, int]) -> tuple[str, str]:
    if inputs:
        return "input", f"{listing(inputs)} changed"
    old_pack, new_pack = old[0].pack, new[0].pack
    if old_pack.hash == new_pack.hash:
        return "engine", "the same input and pack now give another result"
    edition = new[0].edition(new[1])
    if edition != old[0].edition(old[1]):
        return "catalog", "the editions that list this part changed"
    if rule in new_pack.engine_rules.keys() - old_pack.engine_rules.keys():
        return "rule", "the rule is new"
    if edition is None:
        return _by_changed_files(rule, edition, old_pack, new_pack)
    known = _DIFFERENCES.setdefault(new_pack, {})
    if (old_pack.hash, edition, rule) not in known:
        known[old_pack.hash, edition, rule] = _differences(old_pack, new_pack, edition, rule)
    rule_changed, tables_changed = known[old_pack.hash, edition, rule]
    if tables_changed:
        was, now = _cells(*old, rule), _cells(*new, rule)
        cells = [
            f"{name} was {_stated(was.get(name, NO_CELL))}, is {_stated(cell)}"
            for name, cell in now.items()
            if _meaning(cell) != _meaning(was.get(name, cell))
        ]
        if cells:
            return "catalog", "; ".join(cells)
    if rule_changed:
        return "rule", rule_changed
    return _A_TABLE if tables_changed else _by_changed_files(rule, edition, old_pack, new_pack)


def _by_changed_files(rule: str, edition: str | None, old: Pack, new: Pack) -> tuple[str, str]:
    """For a change that none of the rule's own formulas and cells accounts for."""
    if rule.startswith("input."):
        return "rule", "the rules that read this line's inputs changed"
    changed = {path.removeprefix("site/") for path in new.changed_since(old)}
    # What the engine says of a line as a whole may rest on any edition, and on any of the line's checks.
    of_the_line = rule in new.engine_rules or rule in old.engine_rules
    files = sorted(name for name in changed if name.startswith("catalog/" if of_the_line else f"catalog/{edition}/"))
    if described := [name for name in files if name.endswith(".yaml") and not name.endswith("/ledger.yaml")]:
        return "catalog", _changed(described, "files")
    if not of_the_line:
        return "engine", ""
    return _A_TABLE if files else ("rule", "a rule that this finding rests on changed")


def _meaning(cell: Cell) -> tuple[Any, ...]:
    return cell.value, cell.usable, cell.low, cell.high


def _stated(cell: Cell) -> str:
    if cell.usable:
        return show(cell.value)
    stated = "absent" if cell.value is None else f"{show(cell.value)} (doubtful)"
    return f"{stated} but {span}" if (span := span_of(cell)) else stated


def _cells(report: Report, index: int, rule: str) -> dict[str, Cell]:
    explained = report.explainer(index)
    return explained[0].cells(explained[1], rule) if explained else {}


def _differences(old: Pack, new: Pack, edition: str, rule: str) -> tuple[str, bool]:
    """How a rule's definition differs between two packs, if it does, and whether a table that it reads does."""
    (before, old_tables), (after, new_tables) = _definition(old, edition, rule), _definition(new, edition, rule)
    names = [f"{prefix}catalog/{edition}/{table}.csv" for table in old_tables | new_tables for prefix in ("", "site/")]
    tables_changed = not {*names, f"catalog/{edition}/cells.csv"}.isdisjoint(new.changed_since(old))
    if bool(before) != bool(after):
        return "the rule is new" if after else "the rule was removed", tables_changed
    changed = [name for name in before | after if before.get(name) != after.get(name)]
    return _changed(changed, "of its formulas") if changed else "", tables_changed


def _changed(names: list[str], kind: str) -> str:
    if len(names) > _MOST_NAMED:
        names = [*names[: _MOST_NAMED - 1], f"{len(names) - _MOST_NAMED + 1} more {kind}"]
    return f"{listing(names)} changed"


def _definition(pack: Pack, edition: str, rule: str) -> tuple[dict[str, Any], set[str]]:
    ruleset = pack.ruleset(pack.catalog.editions[edition].family)
    checks = [check for check in ruleset.checks if check.rule.id == rule]
    if not checks:
        return {}, set()
    deciding = {"when", "require", "otherwise", "always", "also", "value", "limit", "optional"}
    definition: dict[str, Any] = {
        "the rule's conditions": [check.rule.model_dump(include=deciding) for check in checks],
        "the site's margin": [check.margin for check in checks],
    }
    reads = [leaf.reads for leaf in ruleset.names.leaves(term for check in checks for term in check.terms)]
    written = ruleset.names.written
    definition |= {
        name: written[name].item for name in reads if isinstance(name, str) and name in ruleset.names.derived
    }
    return definition, {"parts", *(lookup.table for lookup in reads if isinstance(lookup, Lookup))}
