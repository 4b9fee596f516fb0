"""A browser's manners without a browser: it keeps its cookie and sends each form's CSRF token."""

import html
import re

import httpx


class Visitor(httpx.Client):
    def __init__(self, site, token=None, **options):
        super().__init__(
            base_url=site.url, timeout=120, trust_env=False, verify=False, follow_redirects=True, **options
        )
        self.token = token
        if token:
            self.send_form("/sign-in", token=token).raise_for_status()

    def csrf(self):
        return re.search(r'name="csrf" value="(\w+)"', self.get("/sign-in").text)[1]

    def send_form(self, path, files=None, **fields):
        return self.post(path, data={"csrf": self.csrf(), **fields}, files=files)

    def read(self, path, **params):
        answer = self.get(path, params=params or None)
        assert answer.status_code == 200, words(answer)
        return words(answer)


def words(answer):
    """What a person sees in the page's main part."""
    main = answer.text.partition("<main")[2].partition(">")[2] or answer.text
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", main)).split())


def links(answer):
    return {html.unescape(address).partition("#")[0] for address in re.findall(r'href="(/[^"]*)"', answer.text)}
