"""An SMTP server on loopback that asks for a password."""

import ssl
from email import message_from_bytes, policy

from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

from tests.api.site import free_port

PASSWORD = "tr0ub4dor"


class MailServer:
    """With a certificate, it insists on STARTTLS."""

    def __init__(self, certificate=None):
        self._certificate = certificate

    def __enter__(self):
        self.messages, self.password = [], PASSWORD
        port = free_port()
        self.url = f"mailto://robot:{PASSWORD}@127.0.0.1:{port}?from=gearproof@example.com&to=quality@example.com"
        options = {"authenticator": self._check, "auth_require_tls": False, "server_hostname": "localhost"}
        if self._certificate:
            self._certificate.configure_cert(context := ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER))
            options |= {"tls_context": context, "require_starttls": True}
            self.url = self.url.replace("mailto:", "mailtos:")
        self._controller = Controller(self, hostname="127.0.0.1", port=port, ready_timeout=120, **options)
        self._controller.start()
        return self

    def __exit__(self, *_):
        self._controller.stop()

    def _check(self, _server, _session, _envelope, _mechanism, login):
        return AuthResult(success=login.password == self.password.encode(), handled=False)

    async def handle_DATA(self, _server, _session, envelope):
        self.messages.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"

    def take(self):
        """The subject and text of each message since the last call."""
        taken, self.messages = self.messages, []
        return [(each["subject"], each.get_body(("plain",)).get_content()) for each in taken]
