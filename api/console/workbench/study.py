"""One axis as it stands in a draft: its line, the verdict, what the rules still need, and the parts that would do."""

import math
import re
from collections.abc import Mapping
from functools import cached_property
from typing import Any

from api.console.workbench import parts
from api.console.workbench.controls import Controls, controls_of, families_of, kinds_of
from api.console.workbench.texts import WAYS, Typed, read_line, rows_of, stated
from catalog.library import Identity
from formats.reading.cells.numerals import Decimals, read_number
from formats.reports.outline import Line
from rules.advice.fixes import suggest_fixes
from rules.advice.trials import with_shared_log
from rules.intake.triage import identify_lines
from rules.language.pack import Pack

RATIOS = ("_min_ratio", "_max_ratio")
_NEEDED = re.compile(r"is required|give either")


class Study:
    """`origin` is the stored line that the texts began as, or just an id."""

    def __init__(self, pack: Pack, texts: Mapping[str, str], origin: Mapping[str, Any]) -> None:
        self.pack = pack
        self.origin = origin
        self.named = texts.get("part", "").strip()
        self.identity = identity = identify_lines(pack.catalog, [dict(texts)])[0] if self.named else None
        self.part = identity.part if identity and identity.known else None
        self.family = pack.families[identity.family] if identity and identity.known and identity.family else None
        kinds = kinds_of(pack)
        self.kind = (
            self.family.duty if self.family else texts["_kind"] if texts.get("_kind") in kinds else next(iter(kinds))
        )
        self.families = families_of(pack, self.kind)
        self.ways = [way for way in WAYS if way != "log" or self.kind == "cycle"]
        self.way = texts["_loads"] if texts.get("_loads") in WAYS else "table"
        self.texts = {**texts, "_loads": self.way}
        self.controls: Controls = controls_of(pack, (self.family.name,) if self.family else self.families)
        self.typed: Typed = read_line(pack, self.controls, self.texts, origin)
        self.line = with_shared_log(self.typed.line)

    @cached_property
    def result(self) -> Line | None:
        """The findings on the chosen part."""
        return parts.outline_of(self.pack, [self.line]).line(0) if self.part else None

    @cached_property
    def fitted(self) -> Identity | None:
        """The part whose place a drop-in would take: the stored one, or else the chosen one."""
        found = [*identify_lines(self.pack.catalog, [dict(self.origin)]), self.identity]
        return next((identity for identity in found if identity and identity.known), None)

    @cached_property
    def ratio(self) -> float | None:
        return (
            float(self.pack.catalog.edition_for(self.part).attributes(self.part)["ratio"] or 0) if self.part else None
        )

    @cached_property
    def ratios(self) -> tuple[float, float]:
        """Those to search: as typed, or else the chosen part's own."""
        low, high = (_number(self.texts.get(name, "")) for name in RATIOS)
        if low is None and high is None and self.ratio:
            return self.ratio, self.ratio
        return low or 0, high or math.inf

    @cached_property
    def search(self) -> parts.Search:
        return parts.search(self.pack, self.line, self.families, self.ratios)

    @cached_property
    def probe(self) -> Line | None:
        """The findings that say what the form still lacks: on the chosen part, or on the likeliest."""
        best = None if self.part else self.search.best
        return self.result or (best and parts.on_part(self.pack, self.line, best.offer))

    @cached_property
    def fixes(self) -> list[Mapping[str, Any]]:
        failing = self.result if self.result and self.result.verdict == "fail" else None
        return failing.with_titles(suggest_fixes(self.pack, self.line)) if failing else []

    @cached_property
    def _problems(self) -> dict[str, str]:
        """By the name of the form's field, what the engine found wrong with it."""
        rows = rows_of(stated(self.texts))
        joints = [entry["joint"] for entry in self.line["bolts"]] if isinstance(self.line.get("bolts"), list) else []

        def in_the_form(entry: re.Match[str]) -> str:
            names = rows if entry[1] == "duty" else joints
            return f"{entry[1]}.{names[int(entry[2])]}" if int(entry[2]) < len(names) else entry[1]

        found = (
            [problem for finding in self.probe.open for problem in finding.get("problems", ())] if self.probe else []
        )
        return {re.sub(r"^(duty|bolts)\[(\d+)\]", in_the_form, each["field"]): each["cause"] for each in found}

    @cached_property
    def errors(self) -> dict[str, str]:
        """By field, why what was typed cannot be used."""
        given = stated(self.texts)
        wrong = {n: cause for n, cause in self._problems.items() if n in given or not _NEEDED.match(cause)}
        errors = {name: cause for name, cause in wrong.items() if name not in self.typed.strays} | self.typed.faults
        if self.named and not self.part:
            remark = self.identity.remark if self.identity else ""
            errors["part"] = f"{self.named} is in no loaded catalog. {remark}".strip()
        return errors | {
            n: "must be a number above 0" for n in RATIOS if self.texts.get(n) and not _number(self.texts[n])
        }

    @cached_property
    def needs(self) -> list[str]:
        """The empty fields that keep the line incomplete."""
        if self.way == "mechanism" and "mechanism" not in self.line:
            return ["mechanism.kind"]
        names = [name for name in self._problems if name not in self.errors and name not in self.typed.strays]
        # Until a mechanism is whole, the rules also miss all that it will give.
        if self.probe and not any(name.startswith("mechanism") for name in self._problems):
            names += [
                n for finding in self.probe.open if finding["status"] == "missing" for n in finding.get("lacking", ())
            ]
        names = ["duty" if name.count(".") == 1 and name.startswith("duty.") else name for name in names]
        if self.way == "log" and any(name.startswith("trace.") for name in self.errors):
            names = [name for name in names if name != "duty"]
        return [name for name in dict.fromkeys(names) if name not in self.errors and not self.texts.get(name)]


def _number(text: str) -> float | None:
    try:
        value, unit = read_number(text.strip().removesuffix(":1"), Decimals(usual="."))
    except ValueError:
        return None
    return value if value > 0 and not unit else None
