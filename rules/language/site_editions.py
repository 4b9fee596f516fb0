"""What a site's own edition must have in common with its family's rules, lest checks be skipped unnoticed."""

import ast
from collections.abc import Iterator

from catalog.designations import Reader
from catalog.designations.grammar import Grammar
from catalog.edition import Edition
from catalog.spelling import did_you_mean
from rules.errors import PackError
from rules.language.expression import Term
from rules.language.ruleset import RuleSet


def vocabulary(ruleset: RuleSet, model: Edition) -> dict[str, list[str]]:
    """The text columns of `parts.csv` that a check turns on, each with the words that the model edition has there."""
    names, parts = ruleset.names, model["parts"]
    checks = [check for check in ruleset.checks if check.rule.always != "note" and not check.place.startswith("site/")]
    terms = [term for check in checks for term in check.terms]
    deciding = {name for check in checks for name in check.when.tests}
    for leaf in names.leaves(terms):
        derived = names.derived.get(leaf.reads) if isinstance(leaf.reads, str) else None
        if isinstance(derived, Term):
            terms.append(derived)
        elif derived:
            deciding |= {str(fact.reads) for fact in derived.parts}
    comparisons = (node for term in terms for node in ast.walk(term.node) if isinstance(node, ast.Compare))
    deciding |= {
        side.id for node in comparisons for side in (node.left, *node.comparators) if isinstance(side, ast.Name)
    }
    return {
        column: sorted({row.texts[column] for row in parts.rows} - {""})
        for column, kind in parts.kinds.items()
        if kind == "text" and column in deciding
    }


def misfits(ruleset: RuleSet, edition: Edition, grammar: Reader | None) -> Iterator[PackError]:
    yield from _unknown_words(ruleset, edition)
    for name, place in grammar.options.items() if isinstance(grammar, Grammar) else ():
        if name not in ruleset.names.inputs:
            yield PackError(place, f"{ruleset.family} has no input {name}{did_you_mean(name, ruleset.names.inputs)}")
    if not ruleset.ratings:
        cause = f"no rule of {ruleset.family} holds a line against a table, so any load would pass"
        yield PackError(edition.place("family"), cause)


def _unknown_words(ruleset: RuleSet, edition: Edition) -> Iterator[PackError]:
    for column, words in vocabulary(ruleset, edition.model).items() if edition.model else ():
        met = {"", *words}
        for row in edition["parts"].rows:
            if (word := row.texts[column]) not in met:
                met.add(word)
                choice = f"so give the one that the part is built like: {', '.join(words)}"
                cause = f"{column} is {word!r}, but it decides which checks apply, {choice}{did_you_mean(word, words)}"
                yield PackError(row.place, cause)
