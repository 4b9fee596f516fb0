"""Whether the work can be done: each check does what a submission needs, not less."""

import structlog
from sqlalchemy.exc import SQLAlchemyError

from audit.database.faults import database_cause, write_fault
from audit.database.store import Store
from audit.errors import StoreError
from audit.packs.stored import active_pack
from rules.errors import PackError
from worker.publish import Publisher

log = structlog.get_logger(__name__)


def service_faults(store: Store, publisher: Publisher, *, with_pack: bool) -> dict[str, str]:
    """The cause of each check that fails, fit for a caller without a token. The log has the server's own words."""
    faults = {"broker": publisher.fault()}
    try:
        faults["database"] = write_fault(store)
        if with_pack:
            active_pack(store)
    except SQLAlchemyError as error:
        log.warning("database not usable", cause=str(getattr(error, "orig", error)))
        faults["database"] = database_cause(error)
        faults["pack"] = "It cannot be loaded without the database." if with_pack else None
    except (PackError, StoreError) as error:
        log.warning("the active pack does not load", cause=str(error))
        faults["pack"] = "The active pack does not load. The log says why."
    return {name: cause for name, cause in faults.items() if cause}
