"""Words all findings of a block at once: each rule once for each way through it, and then filled in by column."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

import numpy as np
import orjson

from rules.columns.status import NOT_CHECKED
from rules.columns.values import Floats, Indices, significant
from rules.evaluation.judgement import utilisation
from rules.findings.explainer import Explainer
from rules.findings.messages import Finding, Stored, Texts, Wording, figure, frame
from rules.findings.record import Block
from rules.findings.templates import RAW, Objects, PathTracer, objects
from rules.language.expression import Lookup
from rules.language.ruleset import Check

_NUMBERS = ("value", "limit", "utilisation")


class ByColumn(ABC):
    def __init__(self, explainer: Explainer) -> None:
        self._explainer = explainer
        self._tracer = PathTracer(explainer.scope)

    def findings(self, block: Block) -> Iterator[list[Any]]:
        """For each line in turn, what `Explainer.findings` gives. A line's findings are put together when it comes."""
        explainer, (status, numbers) = self._explainer, block.grid
        # A path gives the findings of its lines in order, so each cell needs only to name its path.
        grid = np.empty(status.shape, object)
        for column, key in enumerate(block.keys):
            check = explainer.check(key)
            values, limits = np.ascontiguousarray(numbers[:, :, column])
            for rows, code, texts in self._paths(check, status[:, column], values, limits):
                shared = frame(explainer.pack, explainer.edition, check, code)
                own, measured = (values[rows], limits[rows]), check.side and code != NOT_CHECKED
                used = _rounded(utilisation(*own, check.side)) if measured else np.full(len(rows), np.nan)
                grid[rows, column] = objects([self._filled(shared, texts, rows, (*own, used))], 1)
        listed = status != 0
        findings = map(next, grid[listed].tolist())
        return (list(islice(findings, count)) for count in listed.sum(axis=1).tolist())

    def _paths(self, check: Check, codes: Any, values: Floats, limits: Floats) -> Iterator[tuple[Indices, int, Texts]]:
        """The lines that have a finding of the check, in groups whose texts differ only in their numbers."""
        tracer = self._tracer

        def say(name: str, unit: str) -> str:
            return tracer.number((check, name), lambda: values if name == "value" else limits, unit)

        kinds = codes * 8 + np.isnan(values) * 4 + np.isinf(values) * 2 + np.isnan(limits)
        waiting = codes != 0
        while waiting[row := int(waiting.argmax())]:
            tracer.start_line(row)
            code = int(codes[row])
            texts = Wording(tracer, check, Stored(code, float(values[row]), float(limits[row]), say)).texts()
            rows = tracer.same_path(np.flatnonzero(waiting & (kinds == kinds[row])))
            waiting[rows] = False
            yield rows, code, texts

    @abstractmethod
    def _filled(self, shared: Finding, texts: Texts, rows: Indices, numbers: tuple[Floats, ...]) -> Iterator[Any]: ...

    def _figures(
        self, name: str, lookup: Lookup, rows: Indices, form: Callable[[Objects, Indices], Objects]
    ) -> Objects:
        """Each line's entry for a cell, in some form. The findings of one line share it."""
        tracer, cell, edition = self._tracer, self._explainer.scope.figures.cell, self._explainer.edition

        def make(new: Indices) -> Objects:
            _, first, places = np.unique(tracer.cell_codes(lookup)[new], return_index=True, return_inverse=True)
            reads = zip(tracer.fill(name, new[first]), tracer.table_rows(lookup)[new[first]].tolist(), strict=True)
            entries = (figure(edition, text, cell(lookup.table, row, lookup.column)) for text, row in reads)
            return form(objects(entries, len(first)), places)

        return tracer.once((name, lookup.row), rows, make)


class AsDicts(ByColumn):
    def _filled(self, shared: Finding, texts: Texts, rows: Indices, numbers: tuple[Floats, ...]) -> Iterator[Any]:
        fill, count = self._tracer.fill, len(rows)
        cells = [self._figures(name, read.lookup, rows, _own_copies) for name, read in texts.cells.items()]
        fields = zip(
            *map(_finite, numbers),
            *(fill(text, rows).tolist() for text in (texts.message, texts.remedy)),
            *(_lists([fill(text, rows) for text in each], count) for each in (texts.working, texts.assumed)),
            _lists(cells, count),
            strict=True,
        )
        for value, limit, share, message, remedy, working, assumed, figures in fields:
            finding = shared.copy()
            finding["value"], finding["limit"], finding["utilisation"] = value, limit, share
            finding["message"], finding["remedy"] = message, remedy
            finding["working"], finding["assumed"], finding["figures"] = working, assumed, figures
            if texts.lacking:
                finding["lacking"] = texts.lacking.copy()
            yield finding


class AsJson(ByColumn):
    def _filled(self, shared: Finding, texts: Texts, rows: Indices, numbers: tuple[Floats, ...]) -> Iterator[Any]:
        known = {name: each for name, each in zip(_NUMBERS, numbers, strict=True) if np.isfinite(each).any()}
        raws = [orjson.dumps(each, option=orjson.OPT_SERIALIZE_NUMPY)[1:-1].split(b",") for each in known.values()]
        raws += [self._figures(name, read.lookup, rows, _as_json).tolist() for name, read in texts.cells.items()]
        template = shared | dict.fromkeys(known, RAW) | texts.fields([RAW] * len(texts.cells))
        return self._tracer.fill_json(template, raws, rows)


def _own_copies(entries: Objects, places: Indices) -> Objects:
    return objects(map(dict.copy, entries[places].tolist()), len(places))


def _as_json(entries: Objects, places: Indices) -> Objects:
    return objects(map(orjson.dumps, entries), len(entries))[places]


def _lists(columns: list[Objects], count: int) -> list[list[Any]]:
    lists: list[list[Any]] = (np.array(columns).T if columns else np.empty((count, 0))).tolist()
    return lists


def _finite(numbers: Floats) -> list[float | None]:
    known = np.isfinite(numbers)
    listed: list[float | None] = (numbers if known.all() else np.where(known, numbers, np.array(None))).tolist()
    return listed


def _rounded(shares: Floats) -> Floats:
    """To eight digits, exactly as `format` rounds. Scaling is quicker, but cannot tell a tie from a near one."""
    rounded = significant(shares * (1 + 1e-13), 8)
    hard = (rounded != significant(shares * (1 - 1e-13), 8)) | (shares < 1e-11) | (shares > 1e7)
    for place in np.flatnonzero(hard & (shares > 0)).tolist():
        rounded[place] = float(f"{shares[place]:.8g}")
    return rounded
