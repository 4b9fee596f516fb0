"""What a restore leaves open.

The store that was backed up may have signed more entries since. Signing other entries in their place under the same
name would give one log two roots for one size, which C2SP's checkpoint rules forbid. So nothing is signed until the
last checkpoint shows that no signed entry was lost, or the log has taken a new name.
"""

from typing import NamedTuple

import orjson
from sqlalchemy import Connection, select

from audit.database.tables import log_entries
from audit.trail.keys import KEY_REGISTERED

RESTORED = "store.restored"
SETTLED = "store.settled"
LOSS_SHOWN = "store.loss_shown"
ADVICE = (
    "Give the last checkpoint that was signed before the restore to `gearproof db settle --checkpoint FILE`, "
    "or go on under a new public key with `gearproof audit rekey --reason TEXT`."
)


class Unsettled(NamedTuple):
    lost: list[str]  # checkpoints that the restored log is known not to extend


def unsettled_restore(db: Connection) -> Unsettled | None:
    turns = select(log_entries.c.kind, log_entries.c.body).where(
        log_entries.c.kind.in_((RESTORED, LOSS_SHOWN, SETTLED, KEY_REGISTERED))
    )
    lost: list[str] | None = None
    for kind, body in db.execute(turns.order_by(log_entries.c.seq)):
        data = orjson.loads(body)["data"]
        if kind in (SETTLED, KEY_REGISTERED):
            lost = None
        # Version 0.1 asked nothing, and may have signed since. A backup of an unsettled store stays unsettled.
        elif kind == LOSS_SHOWN or not data.get("settled", True):
            lost = [*(lost or ()), *data["lost_checkpoints"]]
    return None if lost is None else Unsettled(lost)
