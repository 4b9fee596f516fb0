"""Changes to kept loads and item numbers, for the routes and the console: commit first, then tell the workers."""

from collections.abc import Mapping

from api.problems import fault, invalid
from api.service import Service
from api.uploads import Form
from audit.loads.fleet_items import name_in_fleet
from audit.loads.kept import get_loads
from audit.loads.saving import Saved, save_loads
from audit.loads.sheets import loads_in_upload
from audit.packs.stored import active_pack


def save_sheet(service: Service, machine: str, form: Form, actor: str) -> Saved:
    form.expect(("loads", "mapping", "trace"), ("version", "reason"))
    if (sheet := form.one_file("loads")) is None:
        raise invalid(fault("form", "loads", "is required: the table of loads"))
    pack = active_pack(service.store)
    with service.store.read() as db:
        kept = get_loads(db, machine, pack)
    version = version_in(form.texts.get("version", str(kept.version)))
    loads = loads_in_upload(kept, pack, sheet, form.one_file("mapping"), form.files.get("trace", []))
    saved = save_loads(service.store, machine, loads, actor=actor, version=version, reason=form.texts.get("reason", ""))
    return published(service, saved)


def version_in(text: str) -> int:
    if not (text.isascii() and text.isdecimal() and len(text) < 10):
        raise invalid(fault("form", "version", "must be a whole number"))
    return int(text)


def published(service: Service, saved: Saved) -> Saved:
    """A change of kept loads may have made a revision."""
    if saved.validation:
        service.publisher.validation(saved.validation)
    return saved


def name_items(service: Service, named: Mapping[str, str], actor: str, reason: str) -> list[str]:
    """Returns the validations of the machines that are judged again."""
    ids = [accepted.id for accepted in name_in_fleet(service.store, named, actor=actor, reason=reason)]
    for validation_id in ids:
        service.publisher.validation(validation_id, bulk=True)
    return ids
