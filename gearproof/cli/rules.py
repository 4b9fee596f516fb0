from typing import Annotated

import typer
import yaml

from catalog.spelling import did_you_mean
from gearproof.cli.common.output import Listing, ListingOption, OverlayOption, print_json, refuse, unusable_input
from gearproof.cli.common.tables import print_table
from rules import reference
from rules.examples import lacks_examples, run_examples
from rules.language.pack import Pack, load_pack
from rules.language.rule_format import Rule

app = typer.Typer(help="The rules, their sources, and what they cover of each catalog.", no_args_is_help=True)

FamilyOption = Annotated[str | None, typer.Option(help="Only the rules of this family.")]


def _of_family(pack: Pack, family: str | None) -> list[Rule]:
    if family is not None and family not in pack.families:
        refuse(f"--family: {family} is not one of {', '.join(pack.families)}")
    return [rule for rule in pack.rules if family is None or family in rule.families]


@app.command("list")
def list_rules(
    family: FamilyOption = None, overlay: OverlayOption = None, format: ListingOption = Listing.TEXT
) -> None:
    """List the rules."""
    with unusable_input():
        pack = load_pack(overlay)
    rules = sorted(_of_family(pack, family), key=lambda rule: rule.id)
    if format == Listing.JSON:
        print_json({"pack": pack.hash, "rules": [reference.describe_rule(pack, rule) for rule in rules]})
    else:
        rows = dict.fromkeys(
            (rule.id, ", ".join(rule.families), reference.outcome_of(rule), rule.title) for rule in rules
        )
        print_table(("Rule", "Families", "Outcome", "Title"), rows)


@app.command()
def show(
    rule: Annotated[str, typer.Argument(help="A rule id, such as worm.low_speed.")],
    family: FamilyOption = None,
    overlay: OverlayOption = None,
    format: ListingOption = Listing.TEXT,
) -> None:
    """Show a rule with its source, its examples and the catalog items that it covers."""
    with unusable_input():
        pack = load_pack(overlay)
    rules = _of_family(pack, family)
    found = [reference.describe_rule(pack, candidate) for candidate in rules if candidate.id == rule]
    if not found:
        refuse(f"there is no rule {rule}{did_you_mean(rule, {candidate.id for candidate in rules})}")
    covers = [entry for entry in reference.coverage(pack)["entries"] if rule in entry["rules"]]
    if format == Listing.JSON:
        print_json({"rules": found, "covers": covers})
        return
    stated = [{key: value for key, value in variant.items() if value not in ("", [], {}, None)} for variant in found]
    items = [f"{entry['edition']}, {entry['section']}: {entry['item']}" for entry in covers]
    typer.echo(
        yaml.safe_dump_all(
            [*stated, {"covers": items}], sort_keys=False, allow_unicode=True, default_flow_style=None, width=110
        )
    )


@app.command()
def coverage(
    search: Annotated[str, typer.Argument(help="Only entries that hold this text.")] = "",
    edition: Annotated[str | None, typer.Option(help="Only this edition.")] = None,
    overlay: OverlayOption = None,
    format: ListingOption = Listing.TEXT,
) -> None:
    """Show each constraint, caution and footnote of the catalogs with its rules, or why it has none."""
    with unusable_input():
        pack = load_pack(overlay)
    if edition is not None and edition not in pack.catalog.editions:
        refuse(f"--edition: {edition} is not one of {', '.join(pack.catalog.editions)}")
    ledger = reference.coverage(pack, edition, search)
    if format == Listing.JSON:
        print_json(ledger)
        return
    print_table(
        ("Edition", "Section", "Item", "Rules, or why none"),
        ((e["edition"], e["section"], e["item"], " ".join([*e["rules"], e["reason"]])) for e in ledger["entries"]),
    )
    typer.echo()
    counts = ((name, *map(str, count.values())) for name, count in ledger["editions"].items())
    print_table(("Edition", "Entries", "With rules", "With a reason only"), counts)


@app.command()
def test(family: FamilyOption = None, overlay: OverlayOption = None) -> None:
    """Run every rule's examples, and hold the ledger against the rules. Exits 1 on any fault."""
    with unusable_input():
        pack = load_pack(overlay)
        shipped = load_pack(None)
        # The shipped examples state the catalogs' own limits, which a site's margins and rows rightly change.
        own = [placed.item for placed in pack.placed_rules if placed.from_site]
        rules = [] if family in pack.families.keys() - shipped.families.keys() else _of_family(shipped, family)
        results = run_examples(shipped, rules) + run_examples(pack, own)
    faults = [f"{result.place}: {result.rule}: {result.fault}" for result in results if result.fault]
    written = [rule for rule in own if not rule.id.startswith("site.required.")]
    faults += [f"{rule.id}: {why}" for rule in rules + written if (why := lacks_examples(rule))]
    faults += reference.ledger_faults(shipped)
    for fault in faults:
        typer.echo(fault)
    typer.echo(f"{len(results)} examples of {len(rules) + len(written)} rules, {len(faults)} faults")
    raise typer.Exit(bool(faults))


@app.command("reference")
def reference_page(overlay: OverlayOption = None) -> None:
    """Print the reference page of fields, rules and coverage as Markdown."""
    with unusable_input():
        typer.echo(reference.reference_page(load_pack(overlay)), nl=False)
