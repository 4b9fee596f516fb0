import re
from pathlib import Path
from typing import Annotated, Any

import typer

from catalog.errors import PackError
from catalog.sheet import data_sheet
from gearproof.cli.common.output import Listing, ListingOption, OverlayOption, print_json, refuse, unusable_input
from gearproof.cli.common.tables import print_table
from rules.language.pack import laid_over, load_pack, read_overlay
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
def new(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The overlay's folder, new or existing.")],
    like: Annotated[
        str, typer.Option(metavar="EDITION", help="The edition whose tables and rules suit the new maker.")
    ],
    maker: Annotated[str, typer.Option(help="The maker's name.")] = "",
    name: Annotated[str | None, typer.Option(help="The new edition's name. By default the maker's or DIR's.")] = None,
    family: Annotated[str | None, typer.Option(help="Begin a new family of this name.")] = None,
) -> None:
    """Write the files of a new maker's catalog, to fill in."""
    from rules.authoring.new_edition import edition_name, new_edition

    name = name or edition_name(maker, folder.resolve().name)
    with unusable_input():
        files = new_edition(load_pack(None), like, name, maker, family)
    if existing := [path for path in files if (folder / path).exists()]:
        refuse(f"{folder / existing[0]} exists already; nothing was written. Give another --name.")
    try:
        for path, text in files.items():
            (folder / path).parent.mkdir(parents=True, exist_ok=True)
            (folder / path).write_text(text, "utf-8")
    except OSError as error:
        refuse(f"{error.filename}: {error.strerror}")
    typer.echo(f"Wrote {len(files)} files. {folder / 'catalog' / name / 'README.md'} says how to fill them in.")
    typer.echo(f"Then run: gearproof catalog lint --overlay {folder}")


@app.command()
def lint(overlay: OverlayOption = None) -> None:
    """Name each fault of the tables by file and line. Exits 1 on any, and 2 if the overlay cannot be loaded."""
    from rules.authoring.faults import catalog_faults

    def located(fault: PackError) -> str:
        return re.sub(r"(?<![\w/])site/", lambda _: f"{overlay}/", str(fault))

    try:
        pack = laid_over(read_overlay(overlay) if overlay else {})
    except PackError as error:
        refuse(located(error))
    faults, loads = catalog_faults(pack)
    if not loads:
        refuse("\n".join(map(located, faults)))
    for fault in faults:
        typer.echo(located(fault))
    editions = pack.catalog.editions.values()
    cells = sum(len(table.rows) * len(table.kinds) for edition in editions for table in edition.tables.values())
    typer.echo(f"{len(editions)} editions, {cells:,} cells, {len(faults)} defects")
    raise typer.Exit(bool(faults))
