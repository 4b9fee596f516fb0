"""A report on one request, fresh from the engine or read back from its stored bytes."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any, NamedTuple

import orjson

from rules.columns.collector import collector_paused
from rules.columns.status import CODES, NONE, REVIEW, worst_verdict
from rules.errors import PackError
from rules.findings.by_column import AsDicts, AsJson, ByColumn
from rules.findings.explainer import Explainer
from rules.findings.left_out import left_out_of
from rules.findings.messages import Finding, remark_finding
from rules.findings.record import REPORT_FORMAT, STATUS_OF, Block, Outcome, finite, rule_id
from rules.language.pack import Pack

__all__ = ["LineSummary", "Outcome", "Report"]

_OPEN = re.compile("[rmf]")
# Fewer lines of one edition than this are worded quicker one by one than by column.
_MANY_LINES = 25


class LineSummary(NamedTuple):
    id: str
    part: str | None
    verdict: str
    limiting: str | None
    utilisation: float | None
    # Rule and status of each finding that keeps the line from passing.
    open: tuple[tuple[str, str], ...]


class Report:
    def __init__(self, pack: Pack, verdicts: list[str], content: Callable[[], Mapping[str, Any]]) -> None:
        self.pack = pack
        self.verdicts = verdicts
        self.verdict = worst_verdict(verdicts)
        self._make_content = content
        self._explainers: dict[Block, Explainer] = {}

    @classmethod
    def from_bytes(cls, data: bytes, pack: Pack) -> "Report":
        content = orjson.loads(data)
        if content["format"] > REPORT_FORMAT:
            raise PackError("report:1", f"format {content['format']} needs a newer Gearproof")
        if content["pack"] != pack.hash:
            raise PackError("report:1", f"it was made with pack {content['pack']}, not {pack.hash}")
        return cls(pack, content["verdicts"], lambda: content)

    def to_bytes(self) -> bytes:
        """The same request and pack always give the same bytes."""
        return self._bytes

    @cached_property
    def _bytes(self) -> bytes:
        return orjson.dumps(self.content, option=orjson.OPT_SERIALIZE_NUMPY)

    @cached_property
    def content(self) -> Mapping[str, Any]:
        """The stored form."""
        content = self._make_content()
        # The evaluation behind it is several times as large, and is let go.
        self._make_content = lambda: content
        return content

    @property
    def machine(self) -> str:
        return str(self.content["machine"])

    @property
    def revision(self) -> str:
        return str(self.content["revision"])

    @property
    def notices(self) -> list[str]:
        return list(self.content["notices"])

    @property
    def ids(self) -> list[str]:
        ids: list[str] = self.content["ids"]
        return ids

    @property
    def parts(self) -> list[str | None]:
        parts: list[str | None] = self.content["parts"]
        return parts

    @cached_property
    def _blocks(self) -> list[Block]:
        return [Block(content) for content in self.content["blocks"]]

    @cached_property
    def _places(self) -> dict[int, tuple[Block, int]]:
        return {position: (block, row) for block in self._blocks for row, position in enumerate(block.positions)}

    def _remarks(self, index: int) -> Mapping[str, Mapping[str, Any]]:
        remarks: Mapping[str, Mapping[str, Any]] = self.content["remarks"].get(str(index), {})
        return remarks

    @cached_property
    def summaries(self) -> list[LineSummary]:
        columns = [self.content[name] for name in ("ids", "parts", "verdicts", "limiting", "utilisation")]
        still_open = [
            () if verdict in ("pass", "skipped") else self._open(i) for i, verdict in enumerate(self.verdicts)
        ]
        return list(map(LineSummary, *columns, still_open))

    @cached_property
    def _left_out(self) -> dict[int, list[str]]:
        by_line = defaultdict(list)
        for block in self._blocks:
            for name, index in left_out_of(block, self.pack):
                by_line[index].append(name)
        return dict(sorted(by_line.items()))

    def left_out_on(self, index: int) -> list[str]:
        """The weighty checks that a line had no input for, such as "shock"."""
        return list(self._left_out.get(index, ()))

    @cached_property
    def left_out(self) -> dict[str, list[str]]:
        """Each weighty check that had no input, with the ids of those lines."""
        lines = defaultdict(list)
        for index, names in self._left_out.items():
            for name in names:
                lines[name].append(self.ids[index])
        return dict(sorted(lines.items()))

    def _open(self, index: int) -> tuple[tuple[str, str], ...]:
        found = [(rule, r["status"]) for rule, r in self._remarks(index).items() if CODES[r["status"]] >= REVIEW]
        if index in self._places:
            block, row = self._places[index]
            found += [(rule_id(block.keys[m.start()]), STATUS_OF[m[0]]) for m in _OPEN.finditer(block.status[row])]
        return tuple(dict(found).items())

    def _findings(self, index: int) -> list[tuple[str, str, float, float]]:
        """Rules that share an id can both apply when a fact is unknown; the line then shows the worse once."""
        if index not in self._places:
            return []
        block, row = self._places[index]
        kept: dict[str, tuple[str, str, float, float]] = {}
        for finding in block.findings(row):
            earlier = kept.setdefault(rule_id(finding[0]), finding)
            if CODES[finding[1]] > CODES[earlier[1]]:
                kept[rule_id(finding[0])] = finding
        return list(kept.values())

    def _remark_outcomes(self, index: int) -> list[Outcome]:
        return [Outcome(rule, remark["status"], None, None) for rule, remark in self._remarks(index).items()]

    def outcomes(self, index: int) -> list[Outcome]:
        """A line's findings without their texts."""
        return self._remark_outcomes(index) + [
            Outcome(rule_id(key), status, finite(value), finite(limit))
            for key, status, value, limit in self._findings(index)
        ]

    def lined_up_with(self, other: "Report") -> bool:
        """Whether both rate the same parts under the same ids and editions, as on most nights."""
        layouts = [[(block.edition, block.positions) for block in report._blocks] for report in (self, other)]
        return layouts[0] == layouts[1] and all(self.content[key] == other.content[key] for key in ("ids", "parts"))

    def changes_since(self, old: "Report") -> dict[int, tuple[list[Outcome], list[Outcome]]]:
        """For a report that is lined up with this: by line, the findings that may differ, as they were and are."""
        changes: dict[int, tuple[list[Outcome], list[Outcome]]] = defaultdict(lambda: ([], []))
        for block, old_block in zip(self._blocks, old._blocks, strict=True):
            for index, before, after in block.changes_since(old_block):
                then, now = changes[index]
                then += filter(None, [before])
                now += filter(None, [after])
        for index in map(int, self.content["remarks"].keys() | old.content["remarks"].keys()):
            for outcomes, report in zip(changes[index], (old, self), strict=True):
                outcomes += report._remark_outcomes(index)
        return dict(sorted(changes.items()))

    def edition(self, index: int) -> str | None:
        return self._places[index][0].edition if index in self._places else None

    def explainer(self, index: int) -> tuple[Explainer, int] | None:
        """What words the findings of a line that was rated, and the line's row in it."""
        if index not in self._places:
            return None
        block, row = self._places[index]
        if block not in self._explainers:
            self._explainers[block] = Explainer(self.pack, block.edition, block.lines(self.content["parts"]))
        return self._explainers[block], row

    def _explained_remarks(self, index: int, least: int) -> list[Finding]:
        remarks = self._remarks(index).items()
        return [remark_finding(self.pack, rule, r) for rule, r in remarks if CODES[r["status"]] >= least]

    def _explained(self, index: int, least: int) -> list[Finding]:
        findings = self._explained_remarks(index, least)
        stored = [finding for finding in self._findings(index) if CODES[finding[1]] >= least]
        if stored and (explained := self.explainer(index)):
            findings += explained[0].findings(explained[1], stored)
        return findings

    def open_findings(self, index: int) -> list[dict[str, Any]]:
        """Only the findings that keep a line from passing, with their texts."""
        return self._explained(index, REVIEW) if self.summaries[index].open else []

    def line(self, index: int) -> dict[str, Any]:
        return self._line(index, self._explained(index, NONE))

    def _lines(self, kind: type[ByColumn]) -> Iterator[dict[str, Any]]:
        worded: dict[int, Iterator[list[Any]]] = {}
        singly: set[int] = set()
        with collector_paused():
            for block in self._blocks:
                if len(block.positions) >= _MANY_LINES and (explained := self.explainer(block.positions[0])):
                    worded.update(dict.fromkeys(block.positions, kind(explained[0]).findings(block)))
                    singly.update(block.with_one_rule_twice())

        def line(index: int) -> dict[str, Any]:
            findings = next(worded[index]) if index in worded else None
            if findings is None or index in singly:
                return self.line(index)
            return self._line(index, self._explained_remarks(index, NONE) + findings)

        return (line(index) for index in range(len(self.verdicts)))

    def _line(self, index: int, findings: list[Finding]) -> dict[str, Any]:
        summary = self.summaries[index]
        edition = self.pack.catalog.editions.get(self.edition(index) or "")
        return {
            "id": summary.id,
            "part": summary.part,
            "verdict": summary.verdict,
            "family": edition and edition.family,
            "edition": edition and edition.name,
            "maker": edition and edition.maker,
            "description": self.content["descriptions"][index],
            "limiting": summary.limiting,
            "utilisation": summary.utilisation,
            "left_out": self.left_out_on(index),
            "derivation": self.content["derivations"].get(str(index), []),
            **self.content.get("sources", {}).get(str(index), {}),
            "findings": findings,
        }

    def to_dict(self) -> dict[str, Any]:
        with collector_paused():
            return self._with(list(self._lines(AsDicts)))

    def for_json(self) -> dict[str, Any]:
        """What `to_dict` gives, for orjson alone and quicker: the findings of a long report are JSON already.

        `lines` is an iterator, so that they need not all be in memory at once.
        """
        return self._with(self._lines(AsJson))

    def _with(self, lines: Iterable[dict[str, Any]]) -> dict[str, Any]:
        return {
            "verdict": self.verdict,
            "pack": self.pack.hash,
            "machine": self.machine,
            "revision": self.revision,
            "notices": self.notices,
            "left_out": self.left_out,
            "lines": lines,
        }
