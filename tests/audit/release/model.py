"""When a machine with one drive may be released, written from the manual and without any of the gate's code.

BP120-60 is rated 508 Nm at 1500 rpm (worm catalog, B-16). It allows an overhung load of 4,720 N: the
torques used give at most 1,800 N on the large sprocket, and at least 8,000 N on the tiny one.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

RATED_NM = 508
LARGE_MM, TINY_MM = 500, 25
RULES = ("worm.torque", "worm.overhung_load")


class Drive(NamedTuple):
    form: str  # rated, internal (only its item number is left) or absent
    torque_nm: int = 0
    radius_mm: int | None = None
    quantity: int = 1

    @property
    def input(self):
        return self[:3]

    def status(self, rule, margin):
        if self.form != "rated":
            return {"internal": "not run", "absent": "removed"}[self.form]
        if rule == "worm.torque":
            return "fail" if self.torque_nm * margin > RATED_NM else "pass"
        return {None: "not run", LARGE_MM: "pass", TINY_MM: "fail"}[self.radius_mm]


class Revision(NamedTuple):
    number: int
    label: str
    drive: Drive
    submitter: str
    set_aside: bool


class Decision(NamedTuple):
    status: str
    drive: Drive
    margin: float
    last_day: int


@dataclass
class Model:
    day: int = 0
    margin: float = 1.0  # of the active pack
    revisions: list[Revision] = field(default_factory=list)
    waiting: set[int] = field(default_factory=set)
    reported: Revision | None = None
    reported_margin: float = 1.0
    unmended: set[str] = field(default_factory=set)  # checks that failed, and have not passed since
    decisions: dict[str, Decision] = field(default_factory=dict)
    retired: bool = False
    run_failed: bool = False

    @property
    def in_line(self):
        return [each for each in self.revisions if not each.set_aside]

    def submit(self, label, drive, submitter, go_back):
        labels = [each.label for each in self.in_line]
        left_behind = label in labels and label != labels[-1]
        revision = Revision(len(self.revisions) + 1, label, drive, submitter, left_behind and not go_back)
        self.revisions.append(revision)
        self.waiting.add(revision.number)
        self.retired &= revision.set_aside
        return revision

    def finish(self, number, *, error):
        self.waiting.remove(number)
        revision = self.revisions[number - 1]
        if error or revision.set_aside:
            return
        self.unmended |= {rule for rule in RULES if revision.drive.status(rule, self.margin) == "fail"}
        if self.reported and self.reported.number > number:
            self._forget_mended()
        else:
            self._report(revision)

    def run(self, *, error):
        if self.reported is None or self.retired:
            return
        if error:
            self.run_failed = True
        else:
            self._report(self.reported)

    def _report(self, revision):
        self.reported, self.reported_margin, self.run_failed = revision, self.margin, False
        self.unmended |= {rule for rule in RULES if self._status(rule) == "fail"}
        self._forget_mended()
        self.decisions = {rule: each for rule, each in self.decisions.items() if self._still_fits(rule, each)}

    def _forget_mended(self):
        self.unmended -= {rule for rule in RULES if self._status(rule) == "pass"}

    def _still_fits(self, rule, decision):
        drive = self.reported.drive
        limit_moved = (rule, decision.status) == ("worm.torque", "fail") and decision.margin != self.margin
        return drive.input == decision.drive.input and drive.quantity <= decision.drive.quantity and not limit_moved

    def _status(self, rule):
        return self.reported.drive.status(rule, self.reported_margin)

    @property
    def open(self):
        return {rule: self._status(rule) for rule in sorted(self.unmended) if self._status(rule) in ("fail", "not run")}

    @property
    def up_to_date(self):
        return not self.retired and self.reported is not None and self.reported == self.in_line[-1]

    def is_barred(self, person):
        return any(
            each.submitter == person and each.drive.input == self.reported.drive.input for each in self.revisions
        )

    def decide(self, rule, days):
        self.decisions[rule] = Decision(self.open[rule], self.reported.drive, self.reported_margin, self.day + days)

    def retire(self):
        self.retired, self.decisions = True, {}

    def wait(self, days):
        self.day += days
        self.decisions = {rule: each for rule, each in self.decisions.items() if each.last_day > self.day}

    @property
    def stale(self):
        return self.reported is not None and not self.retired and self.reported_margin != self.margin

    @property
    def release(self):
        unfinished = any(each.number in self.waiting for each in self.in_line)
        if not self.up_to_date or unfinished or self.run_failed or self.open.keys() - self.decisions.keys():
            return "blocked"
        return "released_by_concession" if "fail" in self.open.values() else "released"
