"""One module for each kind of PLM, each with a `Connector`. A new kind is a module and a line here."""

from pkgutil import resolve_name

from worker.plm.connectors.interface import Connector

# By name, so that a process loads only the kinds in use.
KINDS = {
    "folder": "worker.plm.connectors.folder:Folder",
    "tryton": "worker.plm.connectors.tryton:Tryton",
    "windchill": "worker.plm.connectors.windchill:Windchill",
}


def connector_for(kind: str) -> type[Connector]:
    connector: type[Connector] = resolve_name(KINDS[kind])
    return connector
