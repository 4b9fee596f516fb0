"""Activating a change of the company's margins and required inputs, for the route and the console alike."""

from typing import Any

from api.service import Service
from audit.access.tokens import Role, Token
from audit.errors import ForbiddenError
from audit.nightly.activation import activate
from rules.advice.standard import Proposal
from rules.language.pack import Pack


def activate_standard(service: Service, base: Pack, proposal: Proposal, person: Token, reason: str) -> dict[str, Any]:
    """Quality may tighten. Loosening can release a machine with no decision, so it takes an admin."""
    if proposal.loosens and not person.may(Role.ADMIN):
        raise ForbiddenError("Lowering a margin or dropping a required input needs the role admin.")
    activated = activate(service.store, proposal.pack, actor=person.name, reason=reason, replacing=base.hash)
    service.publisher.nightly(service.store)
    return activated
