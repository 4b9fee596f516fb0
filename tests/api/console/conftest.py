from contextlib import ExitStack, closing

import pytest

from tests.api.console.visitor import Visitor


@pytest.fixture
def visitor():
    """`visitor(site, name, role)` is signed in; `visitor(site)` is not."""
    with ExitStack() as exits:
        yield lambda site, *who: exits.enter_context(closing(Visitor(site, site.token(*who) if who else None)))
