"""Evaluates requests: Rete picks the rules, NumPy measures, over one batch of all their lines."""

import math
from collections.abc import Iterable
from functools import cached_property, partial
from itertools import chain, pairwise, starmap
from typing import Any

import numpy as np

from rules.columns.collector import collector_paused
from rules.columns.status import CODES, PASS, REVIEW, VERDICTS, worst_verdict
from rules.evaluation.cross_checks import cross_check
from rules.evaluation.group import Group
from rules.findings.record import REPORT_FORMAT, write_blocks
from rules.findings.report import Report
from rules.intake.batch import TakenIn
from rules.intake.request import Request, storable_text
from rules.intake.validation import Line
from rules.language.pack import Pack


class Batch:
    """Lines with their findings, which stay in columns until a report is asked for its content."""

    def __init__(self, pack: Pack, lines: Iterable[Line]) -> None:
        self.pack = pack
        self.taken = TakenIn(pack, lines)
        self._remarks = self.taken.remarks.by_line
        self.groups = [Group(pack, pile) for pile in self.taken.piles]
        self._worst_rule = np.zeros(len(self.taken.parts), np.uint8)
        for group in self.groups:
            cross_check(group, self.taken.remarks)
            self._worst_rule[group.positions] = group.findings.status.max(axis=0, initial=PASS)
        # The worst status of each line.
        self.worst = self._worst_rule.copy()
        for position, remarks in self._remarks.items():
            self.worst[position] = max(self.worst[position], *(CODES[r["status"]] for r in remarks.values()))

    @cached_property
    def limiting(self) -> tuple[list[str | None], list[float | None]]:
        """Each line's limiting rule and its utilisation."""
        rules = np.full(len(self.worst), None, object)
        used = np.full(len(self.worst), np.nan)
        for group in self.groups:
            checks, used[group.positions] = group.limiting
            rules[group.positions] = np.array([*(check.rule.id for check in group.ruleset.checks), None])[checks]
        for position, remarks in self._remarks.items():
            rule, remark = max(remarks.items(), key=lambda entry: CODES[entry[1]["status"]])
            # On a tie the remark wins: an invalid input is the cause of the findings that miss it.
            if CODES[remark["status"]] >= max(REVIEW, self._worst_rule[position]):
                rules[position], used[position] = rule, np.nan
        return rules.tolist(), [share if math.isfinite(share) else None for share in used.tolist()]

    def verdicts(self, start: int, stop: int) -> list[str]:
        return [VERDICTS[worst] for worst in self.worst[start:stop].tolist()]


class _Contents:
    """The stored forms of the reports on the requests that make up a batch."""

    def __init__(self, batch: Batch, bounds: list[int]) -> None:
        self._batch, self._bounds = batch, bounds

    @cached_property
    def _blocks(self) -> list[list[dict[str, Any]]]:
        blocks: list[list[dict[str, Any]]] = [[] for _ in self._bounds[1:]]
        with collector_paused():
            for group in self._batch.groups:
                for number, block in write_blocks(group, np.array(self._bounds)):
                    blocks[number].append(block)
        return blocks

    def of(self, number: int, request: Request, verdicts: list[str]) -> dict[str, Any]:
        batch, start, stop = self._batch, *self._bounds[number : number + 2]
        labels, sources = batch.taken.labels, _by_line(batch.taken.sources, start, stop)
        descriptions = labels["description"][start:stop]
        return {
            "format": REPORT_FORMAT,
            "pack": batch.pack.hash,
            "machine": request.machine,
            "revision": request.revision,
            "verdict": worst_verdict(verdicts),
            "notices": request.notices,
            "ids": labels["id"][start:stop],
            "parts": batch.taken.parts[start:stop],
            "descriptions": [storable_text(text) if isinstance(text, str) else None for text in descriptions],
            "verdicts": verdicts,
            "limiting": batch.limiting[0][start:stop],
            "utilisation": batch.limiting[1][start:stop],
            "remarks": _by_line(batch.taken.remarks.by_line, start, stop),
            "derivations": _by_line(batch.taken.derivations, start, stop),
            "blocks": self._blocks[number],
        } | ({"sources": sources} if sources else {})


def _by_line(by_position: dict[int, Any], start: int, stop: int) -> dict[str, Any]:
    found = filter(by_position.__contains__, range(start, stop)) if by_position else ()
    return {str(at - start): by_position[at] for at in found}


def evaluate_many(pack: Pack, requests: Iterable[Request]) -> list[Report]:
    """A report for each request. One call for many small requests is far quicker than a call for each.

    It is quicker still if `requests` makes each when it is asked for, since their lines are not kept.
    """
    headings, bounds = [], [0]

    def lines_of(request: Request) -> list[Line]:
        headings.append(Request(request.machine, request.revision, [], request.notices))
        bounds.append(bounds[-1] + len(request.lines))
        return request.lines

    with collector_paused():
        batch = Batch(pack, chain.from_iterable(map(lines_of, requests)))
    contents, verdicts = _Contents(batch, bounds), starmap(batch.verdicts, pairwise(bounds))
    return [
        Report(pack, own, partial(contents.of, number, request, own.copy()))
        for number, (request, own) in enumerate(zip(headings, verdicts, strict=True))
    ]


def evaluate(pack: Pack, request: Request) -> Report:
    return evaluate_many(pack, [request])[0]
