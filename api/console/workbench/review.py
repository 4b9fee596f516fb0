"""The last step: show what would change, and save it only if that is still what would change."""

from collections.abc import Callable

from fastapi import Request, Response

from api.console.pages import redirect, render
from api.console.workbench.controls import all_controls, label_of
from api.console.workbench.draft import Draft
from api.console.workbench.saving import Proposal, Target, next_label, save_as_loads, save_revision
from api.problems import Refusal
from api.service import Service
from audit.access.tokens import Role, Token
from audit.errors import ConflictError
from rules.errors import InputError
from rules.intake.request import parse_request

ACTIONS = ("review", "save:revision", "save:loads")
_LONGEST_REASON = 2000
_MOVED = "Nothing was saved, because this is not what you last saw. Read the changes again, then save."


def review(
    request: Request, service: Service, person: Token, draft: Draft, propose: Callable[[Target], Proposal]
) -> Response:
    """`draft["machine"]` is the machine that was opened, and `_machine` the one that a new axis is to join."""
    saving = request.method == "POST" and draft.action != "review"
    name, proposal, refusal = (draft.get("machine") or draft.get("_machine", "")).strip(), None, None
    try:
        if name:
            proposal = propose(Target.read(service, parse_request({"machine": name, "lines": []}).machine))
            head = proposal.target.head
            if proposal.digest and draft.get("_label", "") == draft.get("_suggested", ""):
                draft["_label"] = draft["_suggested"] = next_label(head.validation.revision if head else None)
        if proposal and saving:
            return _save(service, person, draft, proposal)
    except Refusal as error:
        refusal = error
    except InputError as error:
        refusal = Refusal(422, f"Nothing was saved. {' '.join(f'{p.field}: {p.cause}.' for p in error.problems)}")
        proposal = proposal if saving else None
    except ConflictError:
        refusal, proposal = Refusal(409, _MOVED), propose(Target.read(service, name))
    return render(
        request,
        "workbench_review.html",
        refusal.status if refusal else 200,
        draft=draft,
        path=request.scope["path"],
        proposal=proposal,
        refusal=refusal,
        label_of=lambda field: label_of(all_controls(proposal.pack), field) if proposal else field,
    )


def _save(service: Service, person: Token, draft: Draft, proposal: Proposal) -> Response:
    label, reason = draft.get("_label", "").strip(), draft.get("_reason", "").strip() or "Saved from the workbench"
    if not person.may(Role.SUBMITTER):
        raise Refusal(403, f"Saving needs the role {Role.SUBMITTER}; {person.name} is signed in as {person.role}.")
    if draft.get("_seen") != proposal.digest:
        raise Refusal(409, _MOVED)
    if proposal.obstacles or not proposal.changes:
        raise Refusal(422, "Nothing was saved.")
    if len(reason) > _LONGEST_REASON:
        raise Refusal(422, f"Nothing was saved: the reason is longer than {_LONGEST_REASON} characters.")
    if draft.action == "save:loads":
        if not proposal.only_loads:
            raise Refusal(422, "Nothing was saved: another part or a new line needs a revision.")
        validation = save_as_loads(service, proposal, actor=person.name, reason=reason)
    else:
        if label and label.casefold() in proposal.target.labels:
            raise Refusal(422, f"Nothing was saved: the machine has had a revision {label}. Give a new label.")
        validation = save_revision(service, proposal, label, actor=person.name, reason=reason)
    return redirect(f"/reports/{validation}") if validation else redirect("/machine", name=proposal.target.machine)
