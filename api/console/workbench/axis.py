"""The page for one axis. Every change posts the whole form and gets the whole page, with or without a script."""

from functools import partial

from fastapi import Request, Response
from markupsafe import Markup

from api.console.access import Viewer
from api.console.pages import redirect, render
from api.console.workbench import parts
from api.console.workbench.controls import all_controls, control_for, in_plain_words, kinds_of, label_of
from api.console.workbench.draft import Draft, draft_routes
from api.console.workbench.editing import Editing
from api.console.workbench.layout import SYMBOLS, layout_of
from api.console.workbench.proposing import propose
from api.console.workbench.review import ACTIONS, review
from api.console.workbench.shelf import shelf
from api.console.workbench.study import Study
from api.console.workbench.texts import LOG_FILE, WAYS
from api.service import Service
from audit.access.tokens import Token
from audit.packs.stored import active_pack
from formats.reports.envelope import envelope_plot
from formats.reports.plot import duty_plot

PATH = "/workbench"
_COMPARE = "_compare."


def _answer(request: Request, service: Service, person: Token, draft: Draft) -> Response:
    editing = Editing(service.store, active_pack(service.store), draft)
    if draft.action in ACTIONS:
        return review(request, service, person, draft, partial(propose, editing))
    editing.act()
    study = editing.study()
    layout = layout_of(study)
    draft |= {"_asked": layout.asked, "_kind": study.kind, "_loads": study.way}
    unusable = study.errors or study.typed.strays
    shown = study.result or study.probe
    return render(
        request,
        "workbench.html",
        draft.refusal.status if draft.refusal else 422 if unusable and not editing.base else 200,
        draft=draft,
        address=draft.address(PATH),
        editing=editing,
        study=study,
        layout=layout,
        kinds=kinds_of(study.pack),
        symbols=SYMBOLS,
        idle=[way for way, start in WAYS.items() if way != study.way and any(n.startswith(start) for n in draft)],
        log=shelf.get(draft.get(LOG_FILE, "")),
        over_time=Markup((shown and duty_plot(shown, limits=shown is study.result)) or ""),
        envelope=Markup((study.result and envelope_plot(study.pack, study.result)) or ""),
        compared=_compared(study, draft),
        most_compared=parts.MOST_COMPARED,
        drop_in=lambda offer: study.fitted and parts.drop_in(study.pack, study.fitted, offer),
        control_for=partial(control_for, study.controls),
        label_of=partial(label_of, all_controls(study.pack)),
        plainly=lambda text: in_plain_words(text, all_controls(study.pack)),
    )


def _compared(study: Study, draft: Draft) -> list[parts.Compared]:
    ticked = (parts.offer_for(study.pack, name.removeprefix(_COMPARE)) for name in draft if name.startswith(_COMPARE))
    chosen = [offer for offer in ticked if offer and offer.family in study.families]
    return parts.compare(study.pack, study.line, chosen[: parts.MOST_COMPARED])


router = draft_routes(PATH, _answer)


@router.get("/check")
def check(request: Request, _: Viewer) -> Response:
    """Addresses of the form that the workbench has replaced are in bookmarks and mail."""
    return redirect(PATH, **{name: text for name, text in request.query_params.items() if name != "run"})
