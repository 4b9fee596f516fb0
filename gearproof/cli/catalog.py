from typing import Annotated, Any

import typer

from catalog.lint.figures import lint as lint_edition
from catalog.sheet import data_sheet
from gearproof.cli.output import Listing, ListingOption, OverlayOption, print_json, refuse, unusable_input
from gearproof.cli.tables import print_table
from rules.language.pack import load_pack
from rules.phrases import show as show_figure

app = typer.Typer(help="The makers' tables.", no_args_is_help=True)


@app.command()
def show(
    part: Annotated[str, typer.Argument(help="A part number, such as WPU-50-100-CR or BP120-60.")],
    edition: Annotated[str | None, typer.Option(help="An edition other than the default.")] = None,
    overlay: OverlayOption = None,
    format: ListingOption = Listing.TEXT,
) -> None:
    """Print a part's data sheet, with the source and trust of each figure."""
    with unusable_input():
        catalog = load_pack(overlay).catalog
    try:
        sheet = data_sheet(catalog, part, edition)
    except LookupError as error:
        refuse(error.args[0])
    if format == Listing.JSON:
        print_json(sheet)
        return
    typer.echo(f"{sheet['part']}: {sheet['maker']}, {sheet['title']} ({sheet['edition']})")
    typer.echo(
        ", ".join(f"{name} {show_figure(value)}" for name, value in sheet["attributes"].items() if value is not None)
    )
    for table in sheet["tables"]:
        typer.echo()
        _print_extract(table)


def _figure(cell: dict[str, Any]) -> str:
    mark = "site" if cell["site"] else cell["trust"]
    if cell["value"] is None:
        return "-" if mark == "absent" else f"({mark})"
    return show_figure(cell["value"]) + ("" if mark == "printed" else f" ({mark})")


def _print_extract(table: dict[str, Any]) -> None:
    rows = table["rows"]
    title = f"{table['title']} [{'; '.join(dict.fromkeys(row['source'] for row in rows))}]"
    if len(rows) == 1 and not rows[0]["keys"]:
        print_table(("Figure", "Value"), ((name, _figure(cell)) for name, cell in rows[0]["cells"].items()), title)
    else:
        body = ((*row["keys"].values(), *map(_figure, row["cells"].values())) for row in rows)
        print_table((*rows[0]["keys"], *table["columns"]), body, title)
    for row in rows:
        for name, cell in row["cells"].items():
            if cell["evidence"]:
                printed = f" Printed as {cell['printed']}." if cell["printed"] else ""
                typer.echo(
                    f"  {' '.join([name, *row['keys'].values()])} is {cell['trust']}.{printed} {cell['evidence']}"
                )


@app.command()
def lint(overlay: OverlayOption = None) -> None:
    """Check the tables against physics and against figures printed twice. Exits 1 on any defect."""
    with unusable_input():
        editions = load_pack(overlay).load_everything().catalog.editions
    defects = [str(defect) for edition in editions.values() for defect in lint_edition(edition)]
    for defect in defects:
        typer.echo(defect)
    cells = sum(
        len(table.rows) * len(table.kinds) for edition in editions.values() for table in edition.tables.values()
    )
    typer.echo(f"{len(editions)} editions, {cells:,} cells, {len(defects)} defects")
    raise typer.Exit(bool(defects))
