"""Packs in one process share what they have compiled and read, and no answer depends on which came first."""

from random import Random
from weakref import WeakValueDictionary

from bench import fleet
from rules.engine import evaluate
from rules.intake.request import parse_request
from rules.language import pack as packs
from rules.language.pack import Pack
from tests.rules.language.test_overlay import RATINGS, overlay, rule
from tests.rules.lines import WAVE, WORM, findings_of, segment

MARGIN = "families: [worm]\nmargins: {{worm.torque: {}}}\n"


def test_packs_share_what_is_alike_in_them_and_nothing_else(pack):
    changed = overlay(ratings=RATINGS.format(400))
    ours, theirs = (each.catalog.editions["worm-jp"] for each in (pack, changed))
    assert pack.ruleset("fht") is changed.ruleset("fht") and ours["overhung"] is theirs["overhung"]
    assert pack.ruleset("worm") is not changed.ruleset("worm")
    assert [each["ratings"].number("torque_nm", 120, 60, 1800) for each in (ours, theirs)] == [478, 400]


def test_a_change_of_rules_reads_no_table_again_and_a_margin_compiles_nothing(pack):
    margin, ruled = overlay(rules=MARGIN.format(1.25)), overlay(rules=rule(always="note"))
    assert pack.figures("worm-jp") is margin.figures("worm-jp") is ruled.figures("worm-jp")
    assert pack.ruleset("worm").names is margin.ruleset("worm").names is not ruled.ruleset("worm").names


def test_a_margin_stays_in_its_pack_and_two_multiply(pack):
    one, with_a_rule = MARGIN.format(1.25), rule(always="note") + "margins: {worm.torque: 2}\n"
    sites = [overlay(rules=one), pack, overlay(**{"rules/a.yaml": one, "rules/b.yaml": with_a_rule})]
    sites += [overlay(**{"rules/b.yaml": with_a_rule}), overlay(rules=MARGIN.format(2)), sites[0]]
    # The catalog gives 478 Nm.
    assert [findings_of(WORM, each)[1]["worm.torque"]["limit"] for each in sites] == [
        382.4,
        478,
        191.2,
        239,
        239,
        382.4,
    ]


def test_any_order_of_packs_gives_what_each_gives_alone(pack, monkeypatch):
    def edited(path, old, new):
        assert old in pack.files[path]
        return {path: pack.files[path].replace(old, new, 1)}

    looked_up = "families: [worm]\nquantities: {{site_speed: '{}'}}\n" + rule(
        require="torque_nm <= ratings(speed_rpm=site_speed).torque_nm"
    ).partition("\n")[2].replace("{", "{{").replace("}", "}}")
    changes = [
        {"site/rules/margin.yaml": MARGIN.format(1.25)},
        {"site/rules/own.yaml": looked_up.format(1800)},
        {"site/rules/own.yaml": looked_up.format(1500)},
        {"site/catalog/worm-jp/ratings.csv": RATINGS.format(600)},
        edited("catalog/worm-jp/ratings.csv", ",478,", ",400,"),
        # Another edition rates the part, and only the dispute between the two changes.
        edited("catalog/flexwave-us/speeds.csv", "A,42,3000,7300,", "A,42,3000,10,"),
    ]
    lines = [WORM, WAVE | {"part": "WPU-42-100-CN", "duty": [segment(1, 10, 5)]}, *fleet.lines(20, 1)]
    request = parse_request({"lines": [line | {"id": str(number)} for number, line in enumerate(lines)]})
    random = Random(1)
    sites = [{}, *changes, *({} | one | two for one, two in (random.sample(changes, 2) for _ in range(4)))]
    together = [evaluate(Pack(pack.files | site), request) for site in sites]
    assert len({str(report.to_dict()["lines"]) for report in together[:7]}) == 7
    for site, report in zip(sites, together, strict=True):
        for shared in ("_COMPILED", "_FIGURES"):
            monkeypatch.setattr(packs, shared, WeakValueDictionary())
        assert evaluate(Pack(pack.files | site), request).to_bytes() == report.to_bytes()
