"""A person at the workbench with scripts switched off: each press sends the whole form, as a browser would."""

from html.parser import HTMLParser
from urllib.parse import urlsplit

from tests.api.console.visitor import words

_UNSENT = ("radio", "checkbox", "file")


class _Form(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.fields, self.buttons, self.twice, self._open = {}, [], [], None
        self.feed(page.partition("<main")[2])

    def handle_starttag(self, tag, pairs):
        given = dict(pairs)
        if tag == "button" and given.get("name"):
            self.buttons.append(given["value"])
        elif tag == "option" and "selected" in given:
            self.fields[self._open] = given["value"]
        elif tag in ("select", "textarea", "input") and (given.get("type") not in _UNSENT or "checked" in given):
            self.twice += [given["name"]] * (given["name"] in self.fields)
            self.fields[given["name"]], self._open = given.get("value", ""), given["name"]

    def handle_data(self, data):
        if self.lasttag == "textarea" and data.strip():
            self.fields[self._open] = data


class Desk:
    def __init__(self, visitor, path="/workbench", **query):
        self.visitor, self._path = visitor, path
        self.take(visitor.get(path, params=query))

    def take(self, answer):
        form = _Form(answer.text)
        assert form.twice == []
        self.answer, self.fields, self.buttons, self.text = answer, form.fields, form.buttons, words(answer)
        return self

    def type(self, texts, action="", files=None):
        sent = {name: str(text) for name, text in (self.fields | texts).items()} | {"_do": action}
        return self.take(self.visitor.post(self._path, data=sent, files=files))

    def press(self, start, **texts):
        """The first button whose action starts so."""
        return self.type(texts, next(action for action in self.buttons if action.startswith(start)))

    @property
    def verdict(self):
        return self.answer.text.partition('class="strip verdict ')[2].partition('"')[0]

    @property
    def saved(self):
        """The id of the validation that saving led to."""
        assert urlsplit(str(self.answer.url)).path.startswith("/reports/"), self.text
        return self.answer.url.path.rpartition("/")[2]
