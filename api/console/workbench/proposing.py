"""The lines that a draft of one axis would put into a machine."""

from collections.abc import Mapping
from typing import Any

from api.console.workbench.controls import all_controls, label_of
from api.console.workbench.editing import Editing
from api.console.workbench.merging import Clash, merged
from api.console.workbench.saving import Proposal, Target
from api.console.workbench.study import Study
from api.console.workbench.texts import PASTED, PROBLEM, Texts, texts_of
from rules.intake.request import parse_request


def propose(editing: Editing, target: Target) -> Proposal:
    draft, current = editing.draft, target.head.lines if target.head else {}
    wanted: list[tuple[Texts, Mapping[str, Any]]] = []
    clashes: list[Clash] = []
    obstacles = []
    if editing.base is None:
        position = parse_request({"lines": [{"id": draft.get("_position", "").strip()}]}).lines[0]
        wanted.append((editing.texts, position))
        if position["id"] in current or "problems" in position:
            obstacles.append(f"Position {position['id']} is taken or cannot be used. Give another, or open that line.")
    for id, mine in editing.edited.items():
        base = editing.base.lines[id] if editing.base else {}
        if id in current:
            mine, found = merged(id, texts_of(base), texts_of(current[id]), mine, draft)
            clashes += found
        else:
            obstacles.append(f"Line {id} has been taken out of the machine since you opened it.")
        wanted.append((mine, current.get(id, base)))
    if not all(clash.chosen for clash in clashes):
        obstacles.append("Choose a value for each field that you both changed.")
    studies = [Study(editing.pack, texts, origin) for texts, origin in wanted]
    obstacles += [obstacle for study in studies for obstacle in obstacles_of(study)]
    notices = [notice for study in studies for notice in study.typed.notices]
    return Proposal(editing.pack, target, [study.typed.line for study in studies], notices, clashes, obstacles)


def obstacles_of(study: Study) -> list[str]:
    """A line may be saved while it fails or lacks an input, but not with a value that would be lost."""
    id, controls = study.origin["id"], all_controls(study.pack)
    if not study.named:
        return [f"Line {id} has no part yet. Choose one of those that pass."]
    causes = {name: cause for name, cause in study.errors.items() if not name.startswith("_")}
    if study.named == study.origin.get("part"):
        causes.pop("part", None)
    for name in study.typed.strays:
        causes[name] = "must be settled or removed" if name.startswith(PROBLEM) else "is not used here"
    pasted = [f"Line {id} has pasted rows that are not in its table."] if causes.pop(PASTED, "") else []
    return pasted + [f"Line {id}, {label_of(controls, name)}: {cause.rstrip('.')}." for name, cause in causes.items()]
