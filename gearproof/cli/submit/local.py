"""`gearproof submit` on a store that this computer can open."""

from pathlib import Path

import structlog

from audit.database.store import Store
from audit.loads.submitting import submit_request
from audit.packs.stored import active_pack
from audit.quality.standing import report_record
from audit.register.reports import load_report
from audit.register.validations import get_validation
from formats.reading import read_request
from gearproof.cli.common.output import emit_report, exit_code, unusable_input
from gearproof.cli.common.queue_settings import queue_settings
from gearproof.cli.common.store import current_user, refusals
from gearproof.cli.submit.order import Order, no_report, tell_notices
from worker.client import QueueClient
from worker.logs import new_request_id

log = structlog.get_logger(__name__)


def submit_here(order: Order, data: Path | None) -> int:
    settings, request_id = queue_settings(data, quiet=True), new_request_id()
    structlog.contextvars.bind_contextvars(request_id=request_id)
    with refusals(), Store.open(settings) as store, QueueClient(settings, store) as queue:
        with unusable_input():
            reading = read_request(
                order.file,
                active_pack(store),
                loads=order.loads,
                mapping=order.mapping,
                machine=order.machine,
                revision=order.revision,
            )
        request, publisher = reading.request, queue.publisher
        accepted = submit_request(
            store,
            request,
            active_pack(store),
            kept_loads=order.kept_loads,
            submitter=current_user(),
            request_id=request_id,
            reason=order.reason,
            go_back=order.go_back,
        )
        tell_notices(accepted.notices)
        log.info("validation accepted", validation=accepted.id, machine=accepted.machine, lines=len(request.lines))
        publisher.validation(accepted.id)
        if not queue.wait_for([accepted.id], order.timeout_s):
            return no_report(accepted.id, None)
        code = _show(store, accepted.id, order)
        queue.clear_up()
        return code


def _show(store: Store, validation_id: str, order: Order) -> int:
    with store.read() as db:
        if error := get_validation(db, validation_id).error:
            return no_report(validation_id, error)
        validation, request, report = load_report(db, validation_id)
        record = report_record(db, validation)
    emit_report(
        report,
        request,
        order.format,
        order.output,
        record,
        verbose=order.verbose,
        fixes=order.fixes,
        handout=order.handout,
    )
    return exit_code(report.verdict)
