"""What the admin pages' forms share."""

from collections.abc import Mapping
from typing import Annotated

from fastapi import Depends

from api.console.access import Needs
from audit.access.tokens import Role, Token
from rules.errors import InputError

Admin = Annotated[Token, Depends(Needs(Role.ADMIN))]


def errors_by_field(error: InputError) -> dict[str, str]:
    return {problem.field: problem.cause[:1].upper() + problem.cause[1:] for problem in error.problems}


def ticked(form: Mapping[str, str], group: str) -> list[str]:
    """The boxes of a group are named `GROUP:VALUE`."""
    return [name.partition(":")[2] for name in form if name.startswith(f"{group}:")]
