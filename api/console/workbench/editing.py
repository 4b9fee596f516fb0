"""A draft of one axis, or of several lines of a stored machine, and what the buttons do to it."""

from collections.abc import Mapping
from typing import Any

import orjson

from api.console.workbench.controls import SEGMENT
from api.console.workbench.draft import Draft
from api.console.workbench.layout import layout_of
from api.console.workbench.parts import offer_for
from api.console.workbench.paste import with_pasted
from api.console.workbench.stored import Revision, revision_of
from api.console.workbench.study import Study
from api.console.workbench.texts import PASTED, PLACE, Texts, stated, texts_of
from api.problems import Refusal
from audit.database.store import Store
from rules.advice.trials import changes_for
from rules.intake.triage import identify_lines
from rules.language.fixed_fields import PLAIN_FIELDS
from rules.language.pack import Pack

# These outlast the opening of another line.
_OF_THE_MACHINE = ("machine", "_base", "_label", "_reason")


class Editing:
    def __init__(self, store: Store, pack: Pack, draft: Draft) -> None:
        self.pack, self.draft = pack, draft
        self.base: Revision | None = None
        self.complaint = ""
        # The machine's current revision, if it came after the base.
        self.newer: Revision | None = None
        if "machine" in draft:
            opening = "_base" not in draft
            self.base = revision_of(store, draft["machine"], None if opening else _number(draft["_base"]))
            draft |= {"machine": self.base.validation.machine, "_base": str(self.base.number)}
            if not opening and (head := revision_of(store, draft["machine"])).number != self.base.number:
                self.newer = head
            line = draft.get("line") or next(iter(self.reducers or self.base.lines), "")
            if line not in self.base.lines:
                raise Refusal(404, f"{draft['machine']}, {self.base.name}, has no line {line}.")
            draft["line"] = line
            if opening:
                draft |= texts_of(self.base.lines[line]) | self.texts

    @property
    def texts(self) -> Texts:
        own = ("_loads", PASTED)
        return {n: text for n, text in self.draft.items() if n in own or not (n.startswith("_") or n in PLACE)}

    @property
    def reducers(self) -> list[str]:
        """The ids of the base's lines that hold a reducer, or loads for one."""
        lines = self.base.request.lines if self.base else []
        identities = identify_lines(self.pack.catalog, lines)
        return [
            line["id"] for line, found in zip(lines, identities, strict=True) if found or line.keys() - PLAIN_FIELDS
        ]

    @property
    def edited(self) -> dict[str, Texts]:
        """By id, the texts of each of the base's lines that the draft changes."""
        if self.base is None:
            return {}
        held = _others(self.draft.get("_others", "{}")) | {self.draft.get("line", ""): self.texts}
        lines = self.base.lines
        return {id: texts for id, texts in held.items() if id in lines and stated(texts) != stated(texts_of(lines[id]))}

    def study(self) -> Study:
        origin = self.base.lines.get(self.draft.get("line", ""), {"id": "1"}) if self.base else {"id": "1"}
        return Study(self.pack, {n: text for n, text in self.draft.items() if n not in PLACE}, origin)

    def act(self) -> None:
        verb, _, subject = self.draft.action.partition(":")
        if verb in ("open", "revert") and self.base:
            self._open(self.base, subject, forget=verb == "revert")
        elif verb == "use" and (offer := offer_for(self.pack, subject)):
            self._change(changes_for(self.pack, self.study().line, offer))
        elif verb == "fix":
            self._fix(subject)
        elif verb == "remove":
            self.draft.replace(dict.fromkeys([subject] if subject else self.study().typed.strays, ""), {})
        elif verb == "drop":
            self._drop_row(_number(subject))
        elif verb == "paste":
            self._paste(subject)
        elif verb == "example" and subject in self.pack.families:
            self._restart(texts_of(self.pack.families[subject].example))
        elif verb == "unset":
            self.draft["_kind"] = self.study().kind
            self.draft.replace(dict.fromkeys(("part", "edition", "maker"), ""), {})

    def _restart(self, texts: Texts) -> None:
        self.draft.replace({name: "" for name in self.draft if name not in _OF_THE_MACHINE}, texts)

    def _open(self, base: Revision, line: str, forget: bool) -> None:
        if line in base.lines:
            edited = self.edited
            texts = edited.pop(line, None)
            self._restart({"line": line} | (texts if texts and not forget else texts_of(base.lines[line])))
            self.draft.replace({}, {"_others": orjson.dumps(edited).decode() if edited else ""})

    def _change(self, fields: Mapping[str, Any]) -> None:
        """A field set to None is removed."""
        old = {name: "" for name in self.texts if name.partition(".")[0] in fields}
        self.draft.replace(old, stated(texts_of(fields) | {"_loads": self.study().way}))

    def _fix(self, summary: str) -> None:
        """A fix is named by its words, so that only the one that was read is ever applied."""
        fix = next((fix for fix in self.study().fixes if fix["summary"].split() == summary.split()), None)
        if fix is None:
            self.complaint = "That fix is no longer suggested, since the loads have changed."
        else:
            self._change(fix["changes"])

    def _drop_row(self, row: int) -> None:
        cells = {name: segment for name in self.draft if (segment := SEGMENT.fullmatch(name))}
        moved = {
            f"duty.{int(cell[1]) - (int(cell[1]) > row)}.{cell[2]}": self.draft[name]
            for name, cell in cells.items()
            if int(cell[1]) != row
        }
        self.draft.replace(dict.fromkeys(cells, ""), moved)

    def _paste(self, at: str) -> None:
        try:
            columns = layout_of(self.study()).columns
            texts = with_pasted(self.pack, self.texts, self.draft.get(PASTED, ""), columns, at)
        except ValueError as error:
            self.complaint = f"The pasted cells were not taken. {error}."
        else:
            self.draft.replace(self.texts, texts | {PASTED: ""})


def _number(text: str) -> int:
    if not (text.isascii() and text.isdecimal() and 0 < len(text) < 10 and int(text)):
        raise Refusal(422, f"{text[:40]!r} is not a number that the workbench gave out.")
    return int(text)


def _others(text: str) -> dict[str, Texts]:
    try:
        return {id: {name: str(value) for name, value in texts.items()} for id, texts in orjson.loads(text).items()}
    except (orjson.JSONDecodeError, AttributeError):
        raise Refusal(422, "The draft's other lines cannot be read. Its address may have been cut short.") from None
