"""The files from which a site starts another maker's edition. They have the model's columns and none of its rows."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator

import yaml

from catalog.edition import Edition
from catalog.lint.figures import read_checks
from catalog.located_yaml import YamlFile
from catalog.spelling import did_you_mean
from catalog.table import Table
from rules.errors import InputError, Problem
from rules.language.expression import Lookup
from rules.language.pack import Pack
from rules.language.ruleset import RuleSet
from rules.language.site_editions import vocabulary
from rules.reference import condition_text, markdown_table, rule_test

_NAME = re.compile(r"[a-z][a-z0-9_-]*")
_KINDS = {"number": "a number", "boolean": "true or false", "text": "text"}
_OF_PARTS = {
    "part": "the part number, as reports shall spell it",
    "selectable": "true if `select` and fixes may offer the part",
}
_LEDGER = """\
# Every limit, caution and footnote of the catalog, with the rules that check it or the reason why none does:
# - {section: Ratings, page: 12, item: The rated torque, rules: [RULE.ID]}
# - {section: Storage, page: 40, item: Keep dry, reason: Not a matter of selection}
"""


def edition_name(*texts: str) -> str:
    """From the first of the texts that has Latin letters."""
    names = (re.sub("[^a-z0-9]+", "-", text.lower()).lstrip("-0123456789").rstrip("-") for text in texts)
    return next(filter(None, names), "new-maker")


def new_edition(pack: Pack, like: str, name: str, maker: str = "", family: str | None = None) -> dict[str, str]:
    """The texts by their paths in an overlay. A `family` is a new one, which uses the model's rules."""
    editions = pack.catalog.editions
    problems = []
    if like not in editions:
        problems.append(Problem("--like", "", f"{like} is none of {', '.join(editions)}{did_you_mean(like, editions)}"))
    for option, word, taken in (("--name", name, editions), ("--family", family, pack.families)):
        if word is not None and not _NAME.fullmatch(word):
            problems.append(Problem(option, "", f"{word!r} is no name: use small letters, digits and dashes"))
        elif word in taken:
            problems.append(Problem(option, "", f"{word} is taken by a shipped one; choose another"))
    if problems:
        raise InputError(problems)
    model = editions[like]
    files = {
        "edition.yaml": _declaration(model, maker, family or model.family),
        "checks.yaml": _checks(model),
        "ledger.yaml": _LEDGER,
        "README.md": "\n".join(_guide(pack.ruleset(model.family), model, name)),
    }
    files |= {
        f"{table.name}.csv": ",".join([*table.keys, *table.kinds, "source"]) + "\n" for table in model.tables.values()
    }
    files = {f"catalog/{name}/{file}": text for file, text in files.items()}
    if family:
        files[f"rules/{family}.yaml"] = _family(pack, model, family)
    return files


def _declaration(model: Edition, maker: str, family: str) -> str:
    return f"""\
# The maker, and the catalog's title with its revision. Every report on these parts names both.
maker: {json.dumps(maker, ensure_ascii=False) if maker else ""}
title:
# Other ways in which your BOMs write the maker: short names, names in other scripts, supplier numbers.
maker_names: []

# The parts are checked by this family's rules. The tables have the columns of the other edition, and none of its rows.
family: {family}
like: {model.name}

# No line on these parts can pass until you delete the next line. README.md says what to do first.
draft: true
"""


def _family(pack: Pack, model: Edition, name: str) -> str:
    family = pack.families[model.family]
    return f"""\
family: {name}
title: {name.capitalize()}
# What such a reducer is called, whoever makes it.
kind: {family.kind}
duty: {family.duty}
# Its own rules go into further files here that say `families: [{name}]`. Without the next line it has those alone,
# besides the rules that every family has.
uses: [{family.name}]
main_inputs: [{", ".join(family.main_inputs)}]
"""


def _checks(model: Edition) -> str:
    checks = [check.model_dump(exclude_defaults=True) for check, _ in read_checks(model) if not check.own]
    lines = [
        yaml.safe_dump(check, default_flow_style=True, sort_keys=False, allow_unicode=True, width=1000)
        for check in checks
    ]
    head = "# What `gearproof catalog lint` holds the tables to. Delete a check that this catalog rightly breaks.\n"
    return head + "".join(f"- {line}" for line in lines)


def _guide(ruleset: RuleSet, model: Edition, name: str) -> Iterator[str]:
    yield f"# Filling in {name}\n"
    yield "1. Give `maker` and `title` in `edition.yaml`."
    yield "2. List the parts in `parts.csv`, and fill in the other tables. `source` is the catalog's page."
    yield "   Leave blank what the catalog does not give: a check that needs it then answers `review`."
    yield "3. Run `gearproof catalog lint --overlay` on the overlay's folder, and mend what it names."
    yield "4. Hold the rules at the end of this page against the catalog. Then delete `draft: true`.\n"
    readers = _readers(ruleset)
    path = f"{model.folder}/columns.yaml"
    meanings = YamlFile(path, model.files.get(path, "")).read() or {}
    for table in model.tables.values():
        yield f"## {table.name}.csv: {table.title}"
        words = vocabulary(ruleset, model) if table.name == "parts" else {}
        rows = [
            (
                f"`{column}`",
                _holds(table, column, words, meanings, model),
                table.rows[0].texts[column],
                ", ".join(readers[table.name, column]),
            )
            for column in (*table.keys, *table.kinds)
        ]
        yield from markdown_table(("Column", "Holds", f"First row of {model.name}", "Read by"), rows)
    yield "## The rules that will check these parts\n"
    yield f"They follow the procedure of {model.citation}. A number in a formula holds for your maker too."
    yield "Where your maker is stricter, add a rule or a margin to the overlay."
    checks = [check.rule for check in ruleset.checks if check.rule.always not in ("note", "pass")]
    rules = [(f"`{rule.id}`", rule.title, condition_text(rule.when), rule_test(rule)) for rule in checks]
    yield from markdown_table(("Rule", "Title", "When", "Check"), rules)
    formulas = ((name, placed.item) for name, placed in ruleset.names.written.items() if isinstance(placed.item, str))
    yield from markdown_table(("Quantity", "Formula"), [(f"`{name}`", f"`{text}`") for name, text in formulas])


def _readers(ruleset: RuleSet) -> dict[tuple[str, str], dict[str, None]]:
    """The ids of the rules that read each table's column."""
    readers: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)
    for check in ruleset.checks:
        for leaf in ruleset.names.leaves([*check.terms, *check.placeholders.values()]):
            if isinstance(leaf.reads, Lookup):
                readers[leaf.reads.table, leaf.reads.column][check.rule.id] = None
    return readers


def _holds(table: Table, column: str, words: dict[str, list[str]], meanings: dict[str, str], model: Edition) -> str:
    meaning = meanings.get(f"{table.name}.{column}") or meanings.get(column)
    if table.name == "parts":
        meaning = _OF_PARTS.get(column, meaning)
    elif column in table.keys and column in model["parts"].kinds:
        return "as in parts.csv"
    if column in words:
        return f"{meaning or column}. The one that the part is built like, out of {', '.join(words[column])}"
    if column in table.kinds or column == "part":
        return meaning or _KINDS[table.kinds[column]]
    values = list(dict.fromkeys(word for row in table.rows for word in row.texts[column].split("|")))
    return f"{meaning or 'a key'}; {model.name} has {', '.join(values[:12])}"
