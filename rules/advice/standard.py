"""A company's margins and required inputs: read from a pack, and written back as ordinary overlay files."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import yaml

from catalog.spelling import did_you_mean
from rules.columns.status import NOTE
from rules.errors import InputError, PackError, Problem
from rules.language.pack import Pack, with_overlay
from rules.language.ruleset import ABOVE, NO_SIDE

MAX_FACTOR = 100
_OWN_FOLDER = "rules/standard/"
_REQUIRED = "site.required."
_KEYS = ("margins", "required")


class Setting(NamedTuple):
    kind: str  # "margins" or "required"
    family: str
    name: str  # of the rule or the input


# A margin's factor, or whether an input is required. 1 and False are the makers' own standard.
Standard = dict[Setting, float | bool]


class Proposal(NamedTuple):
    pack: Pack
    changes: list[dict[str, Any]]

    @property
    def loosens(self) -> bool:
        return any(change["after"] < change["before"] for change in self.changes)


def describe_standard(pack: Pack) -> dict[str, Any]:
    """Every limit that a margin can tighten and every input that can be required, with what is set."""
    margins: dict[tuple[str, str], dict[str, Any]] = {}
    required = []
    for family in pack.catalog.families:
        ruleset = pack.ruleset(family)
        for check in ruleset.checks:
            if check.side != NO_SIDE and (check.margin != 1 or check.requirements[0].breach != NOTE):
                facts = {"title": check.rule.title, "limit": "minimum" if check.side == ABOVE else "maximum"}
                rule = {"family": family, "rule": check.rule.id, **facts, "factor": round(check.margin, 9)}
                margins.setdefault((family, check.rule.id), rule)
        in_force = [
            check.rule.id.removeprefix(_REQUIRED) for check in ruleset.checks if check.rule.id.startswith(_REQUIRED)
        ]
        # An overlay can also require what is no plain input, such as a joint's bolts.
        inputs = dict.fromkeys(in_force, "") | {name: spec.about for name, spec in ruleset.names.inputs.items()}
        required += [
            {"family": family, "input": name, "about": about, "required": name in in_force}
            for name, about in sorted(inputs.items())
        ]
    return {"pack": pack.hash, "margins": list(margins.values()), "inputs": required}


def _standard_of(pack: Pack) -> Standard:
    described = describe_standard(pack)
    return {Setting("margins", each["family"], each["rule"]): each["factor"] for each in described["margins"]} | {
        Setting("required", each["family"], each["input"]): each["required"] for each in described["inputs"]
    }


def propose(pack: Pack, margins: Mapping[str, float], required: Mapping[str, bool]) -> Proposal:
    """The pack with these settings changed. A key is a name, for every family that has it, or `FAMILY:NAME`."""
    current = _standard_of(pack)
    wanted = current | _resolved(current, {"margins": margins, "required": required})
    changed = [setting for setting in wanted if wanted[setting] != current[setting]]
    if not changed:
        return Proposal(pack, [])
    proposed = _rewritten(pack, wanted, {setting.name for setting in changed})
    result = _standard_of(proposed) if proposed else current
    stuck = [each for each in wanted if not math.isclose(result.get(each, _unset(each)), wanted[each], rel_tol=1e-6)]
    if stuck or not proposed:
        cause = "is set in an overlay file that cannot be rewritten safely; change that file and activate the overlay"
        raise InputError(Problem(each.kind, f"{each.family}:{each.name}", cause) for each in stuck or changed)
    return Proposal(proposed, [each._asdict() | {"before": current[each], "after": wanted[each]} for each in changed])


def _unset(setting: Setting) -> float | bool:
    return 1 if setting.kind == "margins" else False


def _rewritten(pack: Pack, wanted: Standard, changed: set[str]) -> Pack | None:
    """None if a hand-written file no longer loads without its settings, as when an alias points into them."""
    files = {}
    for path, data in pack.overlay_files.items():
        if not path.startswith("rules/"):
            files[path] = data
        elif not path.startswith(_OWN_FOLDER) or set(yaml.safe_load(data)) - {"families", *_KEYS}:
            files[path] = _without_settings(data.decode(), changed).encode()
    try:
        kept = _standard_of(with_overlay(files))
        return with_overlay(files | _own_files(wanted, kept, taken=set(files)))
    except PackError:
        return None


def _resolved(current: Standard, asked: Mapping[str, Mapping[str, float | bool]]) -> Standard:
    resolved: Standard = {}
    problems = []
    for kind, values in asked.items():
        settings = [setting for setting in current if setting.kind == kind]
        # A key with a family is the more particular, so it comes last and wins.
        for key, value in sorted(values.items(), key=lambda item: ":" in item[0]):
            family, _, name = key.rpartition(":")
            named = [setting for setting in settings if setting.name == name and family in ("", setting.family)]
            if not named:
                what = "a check with a limit that a margin can tighten" if kind == "margins" else "an input"
                known = {f"{each.family}:{each.name}" if family else each.name for each in settings}
                problems.append(Problem(kind, key, f"is not {what}{did_you_mean(key, known)}"))
            elif kind == "margins" and not 1 <= value <= MAX_FACTOR and any(current[each] != value for each in named):
                cause = f"must be a factor from 1 to {MAX_FACTOR}, such as 1.2: under 1 would loosen the maker's limit"
                problems.append(Problem(kind, key, cause))
            resolved |= dict.fromkeys(named, value)
    if problems:
        raise InputError(problems)
    return resolved


def _without_settings(text: str, names: set[str]) -> str:
    """A hand-written file that sets one of `names` loses its margins and required inputs, and nothing else."""
    document = yaml.compose(text, yaml.SafeLoader)
    if not isinstance(document, yaml.MappingNode) or document.flow_style:
        return text
    blocks = [(key, value) for key, value in document.value if key.value in _KEYS]
    content = yaml.safe_load(text)
    if not any(names & set(content.get(key) or ()) for key in _KEYS):
        return text
    lines = text.splitlines(keepends=True)
    for key, value in reversed(blocks):
        end = value.end_mark.line + bool(value.end_mark.column)
        block = lines[key.start_mark.line : end]
        comments = [line for line in block if not line.strip() or line.lstrip().startswith("#")]
        lines[key.start_mark.line : end] = [f"# `{key.value}` has moved to {_OWN_FOLDER}.\n", *comments]
    return "".join(lines)


def _own_files(wanted: Standard, kept: Standard, taken: set[str]) -> dict[str, bytes]:
    """One file for each family, with what the hand-written files leave to be set. Margins of two files multiply."""
    files = {}
    for family in dict.fromkeys(setting.family for setting in wanted):
        lacking = {
            each: value
            for each, value in wanted.items()
            if each.family == family and value > kept.get(each, _unset(each))
        }
        content = {
            "margins": {
                each.name: round(value / kept.get(each, 1), 9)
                for each, value in lacking.items()
                if each.kind == "margins"
            },
            "required": [each.name for each in lacking if each.kind == "required"],
        }
        if lacking:
            path = f"{_OWN_FOLDER}{family}.yaml"
            while path in taken:
                path = path.replace(".yaml", "-more.yaml")
            written = {"families": [family]} | {key: value for key, value in content.items() if value}
            files[path] = yaml.safe_dump(written, sort_keys=False).encode()
    return files
