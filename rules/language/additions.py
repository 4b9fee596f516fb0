"""A shared rule as one family has it: with the source, words, examples and further conditions that the family adds."""

from collections.abc import Sequence
from dataclasses import replace

from catalog.spelling import did_you_mean
from rules.errors import PackError
from rules.language.rule_file import Definitions, Placed
from rules.language.rule_format import Addition, Rule
from rules.language.site_names import was_free


def site_ids(files: Sequence[Definitions]) -> dict[str, str]:
    """The ids of a site's rules that a shipped rule has taken since, each with the id that it goes by now."""
    shipped = {placed.name for file in files for placed in file.rules if not placed.from_site}
    own = {placed.name for file in files for placed in file.rules if was_free(placed, file)}
    return {name: f"site.{name}" for name in own & shipped}


def rules_of(family: str, files: Sequence[Definitions]) -> list[Placed[Rule]]:
    """In the order of the files. A rule that is added to stands where the first addition does."""
    written = [(file.sets, placed) for file in files for placed in file.rules]
    rules = {id(placed): placed for _, placed in written}
    renamed = site_ids(files)
    for key, own in rules.items():
        if own.from_site and (name := renamed.get(own.name)):
            rules[key] = replace(own, name=name, item=own.item.model_copy(update={"id": name}))
    order: dict[int, None] = {}
    for file in files:
        for placed in sorted([*file.rules, *file.additions], key=lambda placed: placed.origin.line):
            if not isinstance(placed.item, Addition):
                order.setdefault(id(placed))
                continue
            shared = [id(rule) for sets, rule in written if rule.name == placed.name and sets != file.sets]
            if not shared:
                hint = did_you_mean(placed.name, {rule.name for _, rule in written})
                raise PackError(placed.place(), f"{family} shares no rule {placed.name}{hint}")
            for key in shared:
                rules[key] = _with(rules[key], placed.item, placed, file.families)
                order.setdefault(key)
    return [rules[key] for key in order]


def _with(shared: Placed[Rule], addition: Addition, at: Placed[object], families: tuple[str, ...]) -> Placed[Rule]:
    rule = shared.item
    changes = {name: getattr(addition, name) for name in addition.model_fields_set - {"adds_to"}}
    changes |= {"families": families, "also": rule.also + addition.also, "examples": rule.examples + addition.examples}
    return replace(shared, item=rule.model_copy(update=changes), added=(*shared.added, at.origin))
