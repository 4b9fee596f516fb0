import pytest
import yaml

from audit.quality.standing import release_status
from audit.register.reports import load_report
from formats.reports import render
from worker.plm import write_back
from worker.plm.config import read_config
from worker.plm.finishing import unjudged, write_results
from worker.plm.sync import sync
from worker.settings import QueueSettings
from worker.validation import validate


class Link:
    """A store and a PLM, with the workers' part done in this process."""

    def __init__(self, store, folder, **keys):
        self.store, self.file = store, folder / "plm.yaml"
        self.file.write_text(yaml.safe_dump(keys))
        self.settings = QueueSettings(**store.settings.model_dump(), plm_config=[self.file])
        self.config = read_config(self.file)

    def sync(self):
        self.last = sync(self.store, self.settings, self.config, actor="ivy")
        for validation_id in unjudged(self.store, self.last):
            validate(self.store, self.settings, validation_id)
        self.unwritten = write_results(self.store, self.settings, self.last, lambda done, total: None)
        return {each.key: each.outcome for each in self.last.outcomes}

    def standing(self, machine):
        with self.store.read() as db:
            return release_status(db, machine)

    def report(self, machine):
        with self.store.read() as db:
            return load_report(db, release_status(db, machine)["validation"])


@pytest.fixture
def link_to(sqlite_store, tmp_path):
    return lambda store=sqlite_store, **keys: Link(store, tmp_path, **keys)


@pytest.fixture
def quick_pdfs(monkeypatch):
    """Typesetting is most of a test's time, and the tests that do not use this read the real thing."""
    monkeypatch.setattr(
        write_back, "render", lambda form, *given, **more: b"%PDF" if form == "pdf" else render(form, *given, **more)
    )
