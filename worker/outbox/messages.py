"""Mail and chat, through apprise. A destination's URL holds its password, so it is stored encrypted and never shown."""

import logging
import re
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any
from urllib.parse import unquote

import orjson

from audit.database.store import Store
from audit.outbox.deliveries import Attempt, Delivery
from audit.outbox.destinations import MESSAGE, add_destination, destination_secret
from audit.outbox.events import NOTICE_TYPES, VERIFICATION_FAILED
from rules.errors import InputError, Problem
from worker.settings import QueueSettings

if TYPE_CHECKING:
    from apprise import NotifyBase

# The short name of each occasion, for people to choose by.
OCCASIONS = dict(zip(("digest", "night-failed", "verification-failed", "expiring"), NOTICE_TYPES, strict=True))
MAX_URL_LENGTH = 4000
MAX_NAME_LENGTH = 100
MAX_LINES = 60

# Mail readers and programs take plain text as it is. A chat service finds mentions and links even in plain text.
_LITERAL = re.compile(r"(mailto|json|xml|form)s?://", re.IGNORECASE)
_CHAT_MARKUP = re.compile(r"(?<=[@<\]])(?=\S)")


def add_recipient(
    store: Store, url: str, *, actor: str, name: str = "", occasions: Iterable[str] = ()
) -> dict[str, Any]:
    """Register a destination for these occasions, or for all. Nothing is sent, and no answer quotes the URL."""
    url, name, occasions = url.strip(), _one_line(name).strip(), list(occasions) or list(OCCASIONS)
    service = _service(url) if len(url) <= MAX_URL_LENGTH and url.isprintable() else None
    checks = (
        (
            "url",
            service is not None,
            "is not an address that apprise can use, such as mailtos://USER:PASSWORD@HOST?to=ADDRESS",
        ),
        ("name", len(name) <= MAX_NAME_LENGTH, f"must have at most {MAX_NAME_LENGTH} characters"),
        ("name", "://" not in name, "is shown and logged, so it must not be the URL"),
        ("occasions", set(occasions) <= OCCASIONS.keys(), f"must be among {', '.join(OCCASIONS)}"),
    )
    if problems := [Problem("destination", field, cause) for field, holds, cause in checks if not holds]:
        raise InputError(problems)
    assert service is not None
    label = str(service.service_name)
    if url.lower().startswith("mailto"):
        label += " to " + ", ".join(address for _, address in getattr(service, "targets", ()))
    types = [OCCASIONS[each] for each in occasions]
    return described(
        add_destination(store, MESSAGE, f"{name} ({label})" if name else label, actor=actor, types=types, secret=url)
    )


def described(destination: Mapping[str, Any]) -> dict[str, Any]:
    return {
        "id": destination["id"],
        "name": destination["url"],
        "occasions": [name for name, type_ in OCCASIONS.items() if type_ in destination["types"]],
        **{name: destination[name] for name in ("created_by", "created_at")},
    }


def send(_: Store, settings: QueueSettings, delivery: Delivery) -> Attempt:
    event = orjson.loads(delivery.body)
    data, lines = event["data"], event["data"].get("lines") or [f"Event {event['type']} on {event['subject']}."]
    if len(lines) > MAX_LINES:
        lines = [*lines[:MAX_LINES], f"And {len(lines) - MAX_LINES:,} more lines."]
    if settings.public_url:
        page = "/audit" if event["type"] == VERIFICATION_FAILED else data.get("page", "/")
        lines = [*lines, "", settings.public_url + page]
    return Attempt(_notify(delivery.secret, data.get("title", event["type"]), lines, settings.webhook_timeout_s))


def send_test(store: Store, settings: QueueSettings, destination_id: int, *, actor: str) -> str | None:
    """Send a message now, outside the outbox, and return why it did not arrive."""
    lines = [f"{actor} sent this to test the destination. Nothing is wrong."]
    return _notify(destination_secret(store, destination_id, MESSAGE), "A test", lines, settings.webhook_timeout_s)


def _service(url: str) -> "NotifyBase | None":
    # Imported here, since it loads a hundred plug-ins that most processes never need.
    import apprise

    # Both libraries log the addresses that they call, and a chat service's token is a part of its address.
    for name in ("apprise", "urllib3"):
        logging.getLogger(name).propagate = False
    logging.getLogger("apprise").setLevel(logging.DEBUG)
    asset = apprise.AppriseAsset(app_id="Gearproof", app_desc="Gearproof", async_mode=False)
    return apprise.Apprise.instantiate(url, asset=asset)


def _notify(url: str, title: str, lines: Iterable[str], timeout_s: float) -> str | None:
    import apprise

    body = "\n".join(map(_one_line, lines))
    if not _LITERAL.match(url):
        body = _CHAT_MARKUP.sub("\u200b", body)
    if (service := _service(url)) is None:
        return "This version of apprise cannot use the address. Add the destination again."
    try:
        with apprise.Apprise([service]).notify(
            body,
            f"Gearproof: {_one_line(title)}",
            body_format=apprise.NotifyFormat.TEXT,
            interpret_escapes=False,
            timeout=timeout_s,
            log_level=logging.DEBUG,
        ) as result:
            if result:
                return None
            said = [
                each.message for each in result.logs() if each.level != "DEBUG" or each.message.startswith("Socket")
            ]
    except Exception as error:  # Its text may quote the address.
        said = [type(error).__name__]
    return _without_secrets(" ".join(said) or "The message was not accepted.", url)[:500]


def _one_line(text: str) -> str:
    """A machine's name must not be able to start a line that reads as ours."""
    return "".join(each if each.isprintable() else " " for each in text)


def _without_secrets(text: str, url: str) -> str:
    """Any part of the address may be a secret, so every word of it goes."""
    rest = url.partition("://")[2]
    parts = {part for each in (rest, unquote(rest)) for part in re.split(r"[/:@?&=,]", each)}
    parts |= set(map(unquote, parts))
    for part in sorted(filter(None, parts), key=len, reverse=True):
        text = re.sub(re.escape(part) if len(part) > 7 else rf"(?<!\w){re.escape(part)}(?!\w)", "…", text)
    return text
