from catalog.interface import interface_of
from catalog.lint.figures import defects_by, read_checks
from rules.language.pack import shipped_pack

# Of the worm catalog.
SIZES = (50, 60, 70, 80, 100, 120, 135, 155, 175, 200, 225, 250, 300, 350, 400, 450, 500)
RATIOS = (10, 15, 20, 25, 30, 40, 50, 60)
SPEEDS_RPM = (100, 300, 600, 900, 1200, 1500, 1800)


def same_interface(catalog, part, other):
    ours, theirs = (interface_of(catalog.edition_for(each), each) for each in (part, other))
    return ours is not None and ours == theirs


def defects_in(edition, table):
    """Running only one table's checks keeps the many tests of single cells short."""
    checks = (entry for entry in read_checks(edition) if entry[0].table == table)
    return [defect for entry in checks for defect in defects_by(edition, *entry)]


def finder(edition):
    return lambda text: shipped_pack().catalog.grammars[edition].find(text)
