"""The console's sections and the tabs of each. A section opens at its first page that the person may see."""

from typing import NamedTuple

from audit.access.tokens import Role, Token


class Tab(NamedTuple):
    path: str
    name: str
    role: Role = Role.VIEWER


SECTIONS: dict[str, list[Tab]] = {
    "Fleet": [
        Tab("/", "Machines"),
        Tab("/margins", "Margins and where used"),
        Tab("/drift", "Nightly drift"),
        Tab("/loads", "Missing loads"),
        Tab("/items", "Item numbers"),
        Tab("/plm", "PLM"),
    ],
    "Workbench": [
        Tab("/workbench", "One axis"),
        Tab("/workbench/robot", "A whole robot"),
    ],
    "Review": [
        Tab("/review", "Open findings"),
        Tab("/decisions", "Decisions"),
    ],
    "Submit": [
        Tab("/submit", "Upload a BOM"),
    ],
    "Audit": [
        Tab("/audit", "Audit trail"),
    ],
    "Rules and catalog": [
        Tab("/rules", "Rules"),
        Tab("/standard", "Company margins"),
        Tab("/coverage", "Coverage ledger"),
        Tab("/catalog", "Data sheets"),
    ],
    "Admin": [
        Tab("/admin/tokens", "Tokens", Role.ADMIN),
        Tab("/admin/people", "People", Role.ADMIN),
        Tab("/admin/webhooks", "Webhooks", Role.ADMIN),
        Tab("/admin/destinations", "Mail and chat", Role.ADMIN),
    ],
}


def sections_for(person: Token | None) -> dict[str, list[Tab]]:
    allowed = {name: [tab for tab in tabs if person and person.may(tab.role)] for name, tabs in SECTIONS.items()}
    return {name: tabs for name, tabs in allowed.items() if tabs}
