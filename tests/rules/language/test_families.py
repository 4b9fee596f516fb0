import pytest

from rules.errors import PackError
from rules.language.pack import laid_over, with_overlay
from tests.rules.lines import WAVE, findings_of, segment

FAMILY = "family: cycloid\ntitle: Cycloidal reducers\nduty: cycle\n"
RULES = """families: [cycloid]
quantities:
  lasting_torque_nm: ratings.rated_nm
rules:
  - adds_to: spell.torque
    source: {edition: acme, section: Overloads}
  - id: cycloid.torque
    title: Torque
    require: average_torque_nm <= ratings.rated_nm
    message: Too much
    source: {edition: acme, section: Ratings}
"""
CATALOG = {
    "catalog/acme/edition.yaml": "maker: Acme\ntitle: CY\nfamily: cycloid\ntables: {ratings: {title: R, keys: [size]}}",
    "catalog/acme/parts.csv": "part,form,size,ratio,selectable,source\nCY-1-50,CY,1,50,true,p. 1\n",
    "catalog/acme/ratings.csv": "size,rated_nm,source\n1,100,p. 2\n",
}


def site_of(files):
    return with_overlay({name: text.encode() for name, text in files.items()})


def overlay(**rule_files):
    files = {f"rules/{name}.yaml": text for name, text in rule_files.items()}
    files |= CATALOG if "family" in rule_files else {}
    return site_of(files)


def test_a_family_from_an_overlay_gets_the_shared_checks():
    line = {"part": "CY-1-50", "duty": [segment(1, 10, 50), segment(60, 0, 120)], "motor_torque_nm": 1}
    findings = findings_of(line, overlay(family=FAMILY, cycloid=RULES))[1]
    found = [findings[rule]["status"] for rule in ("implied.holds_load", "spell.torque", "motor.overload")]
    assert found == ["missing", "review", "review"]
    assert findings["spell.torque"]["source"].endswith("Overloads")


def test_a_steady_family_needs_only_the_inputs_that_its_rules_read():
    rules = """families: [cycloid]
inputs: {torque_nm: {unit: Nm, about: Torque}}
rules:
  - {id: cycloid.torque, title: T, require: torque_nm <= ratings.rated_nm, message: M, source: {edition: a, section: R}}
"""
    pack = overlay(family=FAMILY.replace("cycle", "steady"), cycloid=rules)
    found = [findings_of({"part": "CY-1-50", "torque_nm": torque}, pack)[1]["cycloid.torque"] for torque in (100, 101)]
    assert [finding["status"] for finding in found] == ["pass", "fail"]
    holding = {"part": "CY-1-50", "torque_nm": 1, "holds_load": True}
    assert findings_of(holding, pack)[1]["input.unused"]["status"] == "review"
    assert "input.unused" not in findings_of(holding | {"brake": True}, pack)[1]
    others = overlay(
        family=FAMILY.replace("cycle", "steady"), cycloid=rules.replace("title: T", "when: {size: 2}, title: T")
    )
    assert findings_of({"part": "CY-1-50"}, others)[1]["catalog.site_figure"]["status"] == "review"


@pytest.mark.parametrize(
    ("files", "fault"),
    [
        ({"family": FAMILY + "uses: [wav]"}, "family.yaml:1: uses: there is no rule set wav"),
        ({"family": FAMILY + "uses: [worm]"}, "worm has duty: steady"),
        ({"family": FAMILY + "main_inputs: [ambient]"}, "there is no input ambient"),
        ({"family": FAMILY, "again": FAMILY.replace("cycloid", "fht")}, "again.yaml:1: fht is already declared"),
        ({"family": FAMILY, "own": RULES.replace("spell.torque", "spell.torq")}, "own.yaml:5: cycloid shares no rule"),
        ({"own": "families: [fht]\nrules: [{adds_to: wave.life, message: Fine}]"}, "cannot change a rule of fht"),
    ],
)
def test_a_fault_in_a_family_is_named_with_its_place(files, fault):
    with pytest.raises(PackError, match=fault):
        overlay(**files)


@pytest.mark.parametrize("name", ["aaa", "zzz"])
def test_an_edition_can_be_like_another_of_the_site_whatever_their_names(name):
    other = {
        f"catalog/{name}/edition.yaml": "maker: Other\ntitle: OT\nfamily: cycloid\nlike: acme\n",
        f"catalog/{name}/parts.csv": CATALOG["catalog/acme/parts.csv"].replace("CY", "OT"),
        f"catalog/{name}/ratings.csv": "size,rated_nm,source\n1,40,p. 2\n",
    }
    pack = site_of({"rules/family.yaml": FAMILY, "rules/own.yaml": RULES} | CATALOG | other)
    found = [findings_of({"part": part, "duty": [segment(1, 10, 50)]}, pack)[1] for part in ("CY-1-50", "OT-1-50")]
    assert [(each["cycloid.torque"]["status"], each["cycloid.torque"]["limit"]) for each in found] == [
        ("pass", 100),
        ("fail", 40),
    ]


@pytest.mark.parametrize("name", ["aaa", "zzz"])
def test_an_edition_has_the_tables_that_its_model_took_from_a_shipped_one(pack, name):
    editions = {"acme": "", name: "like: acme\n"}
    files = {
        f"catalog/{each}/edition.yaml": f"maker: M\ntitle: T\nfamily: worm\n{more}" for each, more in editions.items()
    }
    site = laid_over({path: text.encode() for path, text in files.items()})
    assert site.catalog.editions[name].specs == pack.catalog.editions["worm-jp"].specs


def test_editions_that_take_their_tables_from_each_other_are_refused():
    editions = {"a": "one\nlike: d", "b": "two\nlike: c", "c": "one", "d": "two"}
    with pytest.raises(PackError, match=r"a/edition\.yaml:3: .* from each other: a -> d -> b -> c -> a"):
        site_of({f"catalog/{name}/edition.yaml": f"maker: M\ntitle: T\nfamily: {x}\n" for name, x in editions.items()})


def test_an_overlay_may_have_declared_an_input_before_it_was_shipped():
    rules = """families: [flexwave, fht]
inputs: {brake_torque_nm: {unit: N m, about: The brake}}
rules: [{id: site.brake, title: T, require: brake_torque_nm < 1, message: M, source: {edition: DS-1, section: S}}]
"""
    findings = findings_of(WAVE | {"brake_torque_nm": 1.5}, overlay(own=rules))[1]
    assert (findings["site.brake"]["status"], findings["brake.inertias"]["status"]) == ("fail", "pass")


def test_an_edition_that_is_like_one_with_a_model_is_told_which_to_name():
    editions = {"acme": "worm-jp", "zeta": "acme"}
    text = "maker: M\ntitle: T\nfamily: worm\nlike: {}\n"
    with pytest.raises(PackError, match=r"zeta/edition\.yaml:4: acme is itself like worm-jp"):
        site_of({f"catalog/{name}/edition.yaml": text.format(like) for name, like in editions.items()})


def test_an_edition_that_keys_an_inherited_table_its_own_way_still_loads():
    """Version 0.2.1 took it, so a store may hold it."""
    head = "maker: M\ntitle: T\nfamily: worm\n"
    own = "like: acme\ntables: {interface: {title: R, keys: [own]}}\n"
    site = laid_over({"catalog/acme/edition.yaml": head.encode(), "catalog/aaa/edition.yaml": (head + own).encode()})
    specs = site.catalog.editions["aaa"].specs
    assert (specs["interface"].keys, specs["ratings"].keys) == (["own"], ["size", "ratio", "speed_rpm"])
