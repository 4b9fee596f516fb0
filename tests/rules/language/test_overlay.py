import re
from pathlib import Path

import pytest

from rules.authoring.faults import catalog_faults
from rules.authoring.unread_rows import unread_rows
from rules.engine import evaluate
from rules.errors import PackError
from rules.findings.drift import drift
from rules.intake.request import parse_request
from rules.language.pack import Pack, load_pack, with_overlay
from tests.rules.lines import WAVE, WORM, findings_of, report_on, segment

EXAMPLE = Path(__file__).parents[3] / "examples" / "overlay"
RATINGS = "size,ratio,speed_rpm,torque_nm,source\n120,60,1800,{},Letter 7\n"


def overlay(**files):
    paths = {"rules": "rules/site.yaml", "ratings": "catalog/worm-jp/ratings.csv"}
    return with_overlay({paths.get(name, name): text.encode() for name, text in files.items()})


def rule(**keys):
    body = {"id": "site.x", "title": "T", "message": "M", "source": "{edition: DS-1, section: S}"} | keys
    return "families: [worm]\nrules:\n  - " + "\n    ".join(f"{key}: {value}" for key, value in body.items()) + "\n"


def test_the_example_tightens_requires_and_adds():
    pack = load_pack(EXAMPLE)
    # 10,000 h x (52 / 52)^3 x 2000 / 1600 = 12,500 h
    line = WAVE | {"duty": [segment(1, 16, 52)], "washdown": True}
    findings = findings_of(line, pack)[1]
    life = findings["wave.life"]
    assert (life["status"], life["value"], life["limit"]) == ("fail", 12500, 15000)
    assert "margin of 1.5" in life["message"]
    assert findings["site.required.shock_torque_nm"]["status"] == "missing"
    assert findings["site.washdown"]["status"] == "review"
    assert findings_of(WAVE | {"shock_torque_nm": 100}, pack)[0] == "pass"


def test_requiring_an_input_does_not_count_as_checking_it():
    line = WAVE | {"part": "WPG-50-100-CR", "grease_g": 1}
    findings = findings_of(line, overlay(rules="families: [flexwave]\nrequired: [grease_g]"))[1]
    assert (findings["site.required.grease_g"]["status"], findings["input.unused"]["status"]) == ("pass", "review")


def test_a_margin_divides_an_upper_limit():
    torque = findings_of(WORM, overlay(rules="families: [worm]\nmargins: {worm.torque: 1.25}"))[1]["worm.torque"]
    assert (torque["status"], torque["limit"]) == ("fail", 382.4)


def test_a_site_row_fills_a_gap_and_is_cited():
    line = WORM | {"part": "B200-60"}
    pack = overlay(**{"catalog/worm-jp/overhung.csv": "size,ratio,speed_rpm,load_kn,source\n200,60,1800,20,Letter 9\n"})
    verdict, findings = findings_of(line, pack)
    assert (findings_of(line)[0], verdict, findings["catalog.site_figure"]["status"]) == ("review", "pass", "note")
    assert findings["worm.overhung_load"]["limit"] == pytest.approx(20000 * 141 / 161)
    assert {"trust": "site", "source": "Letter 9"}.items() <= next(
        figure for figure in findings["worm.overhung_load"]["figures"] if figure["value"] == 20
    ).items()


def test_a_site_row_cannot_loosen_a_limit_unnoticed():
    verdict, findings = findings_of(WORM | {"torque_nm": 400}, overlay(ratings=RATINGS.format(600)))
    assert (verdict, findings["worm.torque"]["status"]) == ("review", "pass")
    assert "worm.torque is fail (500 against 478 Nm)" in findings["catalog.site_figure"]["message"]


def test_a_site_row_can_tighten_one():
    assert findings_of(WORM, overlay(ratings=RATINGS.format(400)))[0] == "fail"


def test_a_site_can_add_a_part():
    rows = "part,form,size,ratio,selectable,drive,source\nACME-7,BP,120,60,false,shaft,Drawing 7\n"
    verdict, findings = findings_of(WORM | {"part": "acme-7"}, overlay(**{"catalog/worm-jp/parts.csv": rows}))
    assert (verdict, findings["worm.torque"]["limit"], findings["catalog.site_figure"]["status"]) == (
        "pass",
        478,
        "note",
    )


@pytest.mark.parametrize(
    ("text", "error"),
    [
        (rule(require="torqe_nm < 5"), "site.yaml:7: unknown name torqe_nm in worm; did you mean torque_nm?"),
        (rule(require="torque_nm + mounting < 5"), "site.yaml:7: mounting: this is a text, where a number is needed"),
        (rule(require="torque_nm"), "site.yaml:7: torque_nm: this is a number, where a boolean is needed"),
        (rule(require='mounting == "sid"'), "site.yaml:7: mounting: is never 'sid'; did you mean side?"),
        (rule(require='open("x") < 1'), "site.yaml:7: open('x'): unknown function"),
        (rule(require="torque_nm.real.imag < 1"), "site.yaml:7: torque_nm.real.imag: not allowed in a rule"),
        (
            rule(require="ratings(speed_rpm=600).torque < 1"),
            "site.yaml:7: ratings has no column torque; did you mean torque_nm?",
        ),
        (rule(require="torque_nm <"), "site.yaml:7: cannot read"),
        (rule(requires="torque_nm < 5"), "site.yaml:7: requires: unknown key; did you mean require?"),
        (rule(always="note", when="{form: PB}"), "site.yaml:8: when: form is never 'PB'"),
        (rule(always="note", message="'{nothing}'"), "site.yaml:5: unknown name nothing"),
        (rule(id="worm.low_speed", always="pass"), "site.yaml:3: worm.low_speed is also defined at rules/worm/"),
        (rule(), "site.yaml:3: a rule has either require or always"),
        ("families: [worm]\nmargins:\n  worm.torque: 0.9", "site.yaml:3: the margin 0.9 on worm.torque would loosen"),
        ("families: [worm]\nmargins:\n  worm.torq: 2", "site.yaml:3: worm has no rule worm.torq; did you mean"),
        ("families: [worm]\nmargins:\n  worm.self_lock: 2", "site.yaml:3: worm.self_lock has no single limit"),
        ("families: [worm]\nrequired: [thrust]", "site.yaml:2: unknown name thrust in worm; did you mean thrust_n?"),
        ("families: [worm]\nquantities:\n  true_ratio: 1", "site.yaml:3: true_ratio is already defined at"),
        ("families: [worm]\nquantities:\n  a: b\n  b: a", "site.yaml:3: circular definition: a -> b -> a"),
        ("families: [worms]", "site.yaml:1: unknown family worms; did you mean worm?"),
        ("families: [worm]\nrules: [\n", "site.yaml:3: not valid YAML"),
        ("families: [worm]\nrules: []\nrules: []", "site.yaml:3: rules is written twice"),
    ],
)
def test_a_fault_in_a_rule_file_gives_file_and_line(text, error):
    with pytest.raises(PackError, match=re.escape(f"site/rules/{error}")):
        overlay(rules=text)


@pytest.mark.parametrize(
    ("files", "error"),
    [
        ({"ratings": RATINGS.format("many")}, "ratings.csv:2: torque_nm holds 'many', which is not a number"),
        ({"ratings": RATINGS.format("nan")}, "ratings.csv:2: torque_nm holds 'nan', which is not a number"),
        ({"ratings": RATINGS.format("4,5")}, "ratings.csv:2: 6 cells under 5 column names"),
        ({"ratings": RATINGS.format(4).replace("Letter 7", "")}, "ratings.csv:2: source must say"),
        ({"ratings": RATINGS.format(4).replace("torque_nm", "torque")}, "ratings.csv:1: unknown column torque"),
        ({"catalog/worm-jp/rating.csv": "x"}, "rating.csv:1: worm-jp has no such table; did you mean ratings.csv?"),
        ({"catalog/worm/ratings.csv": "x"}, "there is no edition worm; did you mean worm-jp?"),
        ({"site.yaml": "x"}, "site.yaml:1: an overlay holds rules/*.yaml"),
    ],
)
def test_a_fault_in_a_table_gives_file_and_line(files, error):
    with pytest.raises(PackError, match=re.escape(error)):
        overlay(**files)


def test_a_pack_reads_back_with_its_hash(pack):
    site = load_pack(EXAMPLE)
    assert Pack.from_bytes(site.to_bytes()).hash == with_overlay(site.overlay_files).hash == site.hash != pack.hash


def changes(pack, new_pack, new_line=WORM):
    old, new = (parse_request({"lines": [line, {"part": "screw"}]}) for line in (WORM, new_line))
    return drift(old, evaluate(pack, old), new, evaluate(new_pack, new))


def test_drift_tells_input_rule_and_cell_apart(pack):
    def torque(found):
        (line,) = found
        finding = next(finding for finding in line["findings"] if finding["rule"] == "worm.torque")
        return line["before"], line["after"], finding["cause"], finding["detail"]

    assert changes(pack, pack, WORM | {"description": "renamed"}) == []
    assert torque(changes(pack, pack, WORM | {"torque_nm": 400})) == ("pass", "fail", "input", "torque_nm changed")
    margin = overlay(rules="families: [worm]\nmargins: {worm.torque: 1.25}")
    assert torque(changes(pack, margin)) == ("pass", "fail", "rule", "the site's margin changed")
    cell = ("pass", "fail", "catalog", "ratings.torque_nm (120, 60, 1800) was 478, is 400")
    assert torque(changes(pack, overlay(ratings=RATINGS.format(400)))) == cell
    assert changes(pack, overlay(rules=rule(always="review")))[0]["findings"][0]["detail"] == "the rule is new"


def test_what_another_edition_finds_is_worded_alike_whatever_else_is_in_the_batch():
    rows = b"form,size,joint,torque_nm,source\nWPU-CN,50,output_flange,20,Letter\n"
    site = with_overlay({"catalog/flexwave-cn/bolt_joints.csv": rows})
    lines = [WAVE | {"part": f"WPU-{size}-100-CN", "shock_torque_nm": 120, "motor_torque_nm": 1.2} for size in (50, 42)]
    alone, beside = (report_on(*lines[:count], pack=site).line(0) for count in (1, 2))
    assert alone == beside
    assert any("motor.bolts is none" in finding["message"] for finding in alone["findings"])


@pytest.mark.parametrize(
    ("test", "status"),
    [
        ("torque_nm ** 200 <= torque_nm ** 150", "review"),
        ("torque_nm ** 150 >= torque_nm ** 200", "review"),
        ("torque_nm ** 200 == torque_nm ** 150", "review"),
        ("torque_nm > 0 and torque_nm / (ratio - 60) <= 1 / (ratio - 60)", "review"),
        ("(-inf <= torque_nm / (ratio - 60) <= 1 / (ratio - 60))", "review"),
        ("torque_nm / (ratio - 60) <= (1 / (ratio - 60) if ratio > 0 else inf)", "review"),
        ("torque_nm / (ratio - 60) <= min(1 / (ratio - 60), inf)", "review"),
        ("torque_nm / (ratio - 60) <= 1 / (ratio - 60) + 1 / inf", "review"),
        ("torque_nm / (ratio - 60) <= 2 * max(site_allowed, 7)", "pass"),
        ("torque_nm ** 200 <= 5", "fail"),
        ("5 <= torque_nm ** 200", "pass"),
        ("torque_nm / (ratio - 60) <= inf", "pass"),
        ("torque_nm / (ratio - 60) <= site_allowed", "pass"),
    ],
)
def test_two_infinite_figures_have_no_order_unless_one_is_written_so(test, status):
    site = overlay(rules=rule(require=test) + "quantities: {site_allowed: 5 if ratio < 10 else inf}\n")
    assert findings_of(WORM, site)[1]["site.x"]["status"] == status


@pytest.mark.parametrize(
    ("test", "limit", "statuses"),
    [("ambient_c >= -4", -2, ["fail", "fail", "pass"]), ("ambient_c <= -2", -4, ["pass", "fail", "fail"])],
)
def test_a_margin_tightens_a_limit_below_zero(test, limit, statuses):
    site = overlay(rules=rule(require=test) + "margins: {site.x: 2}\n")
    found = [findings_of(WORM | {"ambient_c": ambient_c}, site)[1]["site.x"] for ambient_c in (-6, -3, -1)]
    assert [(each["status"], each["limit"]) for each in found] == [(status, limit) for status in statuses]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("120,60,1750", "speed_rpm is 1750, .* only as 100, 300, 600, 900, 1200, 1500 or 1800"),
        ("1200,60,1800", "size is 1200"),
        ("120,61,1800", "ratio is 61"),
    ],
)
def test_a_site_row_that_no_check_can_read_is_named(row, cause):
    site = overlay(ratings=f"{RATINGS.format(470)}{row},400,Letter 8\n")
    [fault] = unread_rows(site)
    assert re.match(f"site/catalog/worm-jp/ratings.csv:3: no check reads this row: {cause}", str(fault))
    assert str(fault) in map(str, catalog_faults(site)[0])


@pytest.mark.parametrize(
    ("path", "head", "key", "slip"),
    [
        ("catalog/fht-cn/lubricants.csv", "lubricant,maximum_c", "standard", "Standard"),
        ("catalog/fht-cn/lubricants.csv", "lubricant,confirmed_maximum_c", "standard", "standart"),
    ],
)
def test_a_slip_in_a_key_that_has_a_default_is_named(path, head, key, slip):
    sites = [overlay(**{path: f"{head},source\n{text},30,Letter 8\n"}) for text in (key, slip)]
    assert [len(list(unread_rows(site))) for site in sites] == [0, 1]


def test_a_site_row_that_a_site_rule_or_part_can_read_is_not_named():
    ratings = RATINGS.format(470).replace("1800", "1750") + "120,61,1800,400,Letter 8\n"
    parts = {"catalog/worm-jp/parts.csv": "part,form,size,ratio,source\nACME-7,BP,120,61,Drawing 7\n"}
    for speed in ("1750", "input_speed_rpm"):
        own = rule(require=f"torque_nm <= ratings(speed_rpm={speed}).torque_nm")
        assert list(unread_rows(overlay(ratings=ratings, rules=own, **parts))) == []
    assert list(unread_rows(load_pack(EXAMPLE))) == []
