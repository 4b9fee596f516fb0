"""Against a real Tryton server. Each test has machines of its own there, and syncs only those."""

import pytest

from audit.loads.saving import save_loads
from audit.release.lapses import units
from examples.plm.tryton_site import DATABASE, running
from tests.audit.loads.machines import LOADS, causes, torques
from worker.plm.connectors import tryton as tryton_module
from worker.plm.connectors.row_positions import RowPositions


@pytest.fixture(scope="session")
def tryton(tmp_path_factory):
    with running(tmp_path_factory.mktemp("tryton")) as site:
        site.large = site.product("4711-0120", "Belt drive", "BP120-60")
        site.small = site.product("4711-0070", "Small belt drive", "B70-60")
        site.frame = site.product("9000-0001", "Frame")
        yield site


@pytest.fixture
def link_for(link_to, tryton, tmp_path):
    def link(*machines, key=tryton.key):
        (tmp_path / "key").write_text(key + "\n")
        return link_to(
            kind="tryton", url=tryton.url, database=DATABASE, key_file="key", machines=list(machines), timeout_s=300
        )

    return link


def conveyor(tryton, code):
    """The machine, its BOM, and that of its head, which holds the reducer."""
    head, machine = (tryton.product(name, "Assembly", producible=True) for name in (f"{code} head", code))
    head_bom = tryton.bom(head, tryton.large, tryton.frame)
    return machine, tryton.bom(machine, head, tryton.frame), head_bom


def test_a_change_in_tryton_comes_back_as_a_note_and_a_pdf_once(tryton, link_for, monkeypatch):
    monkeypatch.setattr(tryton_module, "PAGE", 3)
    _, bom, head_bom = conveyor(tryton, "CV-1")
    link = link_for("CV-1")
    outcomes = link.sync()
    assert (outcomes, link.report("CV-1").report.ids) == ({"CV-1": "submitted"}, ["10", "10.10", "10.20", "20"])
    save_loads(link.store, "CV-1", {"10.10": LOADS}, actor="erin")
    link.sync()
    tryton.write("production.bom.input", tryton.row(head_bom, tryton.large), product=tryton.small)
    assert [link.sync(), link.sync()] == [{"CV-1": "submitted"}, {"CV-1": "unchanged"}]
    notes = tryton.notes(bom)
    assert [note.splitlines()[0].removeprefix("Gearproof: CV-1 is ") for note in notes] == [
        "blocked.",
        "released.",
        "blocked.",
    ]
    assert "Line 10.10, B70-60: fail, worm.torque." in notes[-1]
    assert [content[:5] for _, content in tryton.attachments(bom)] == [b"%PDF-"] * 3


@pytest.mark.usefixtures("quick_pdfs")
def test_a_write_that_is_not_recorded_is_not_doubled(tryton, link_for, monkeypatch, skip_ahead):
    _, bom, _ = conveyor(tryton, "CV-2")
    link, write = link_for("CV-2"), tryton_module.Tryton.write_back

    def dying(*arguments):
        write(*arguments)
        raise KeyboardInterrupt

    with monkeypatch.context() as patched, pytest.raises(KeyboardInterrupt):
        patched.setattr(tryton_module.Tryton, "write_back", dying)
        link.sync()
    skip_ahead(minutes=1)
    link.sync()
    assert (len(tryton.notes(bom)), len(tryton.attachments(bom)), link.unwritten) == (1, 1, [])


@pytest.mark.usefixtures("quick_pdfs")
def test_the_first_bom_is_current_and_a_copy_keeps_its_positions(tryton, link_for):
    machine = tryton.product("CV-3", "Conveyor", producible=True)
    tryton.bom(machine, tryton.frame, tryton.large, sequence=20)
    link = link_for("CV-3")
    link.sync()
    save_loads(link.store, "CV-3", {"20": LOADS}, actor="erin")
    newer = tryton.bom(machine, tryton.frame, tryton.small, sequence=10)
    link.sync()
    assert (link.report("CV-3").report.parts[1], torques(link.report("CV-3"))) == ("B70-60", {"20": 200})
    assert "Verdict: fail" in tryton.notes(newer)[-1]
    tryton.write("product.product", machine, active=False)
    assert link.sync() == {"CV-3": "gone"}


@pytest.mark.usefixtures("quick_pdfs")
def test_machines_are_the_products_that_go_into_no_other_and_a_cycle_is_incomplete(tryton, link_for):
    conveyor(tryton, "CV-4")
    machine, _, head_bom = conveyor(tryton, "CV-5")
    phantom = tryton.create("production.bom", name="Kit", phantom=True, phantom_unit=tryton.unit, phantom_quantity=1)
    tryton.create("production.bom.input", bom=phantom, product=tryton.small, quantity=2, unit=tryton.unit)
    tryton.create("production.bom.input", bom=head_bom, phantom_bom=phantom, quantity=3, unit=tryton.unit)
    # Tryton's own client refuses to make one.
    tryton.sql("UPDATE production_bom_input SET product = ? WHERE id = ?", machine, tryton.row(head_bom, tryton.frame))
    link = link_for()
    outcomes = link.sync()
    assert ("CV-4" in outcomes, "CV-4 head" in outcomes) == (True, False)
    stored = link.report("CV-5")
    assert "cycle" in causes(stored, "10.20")
    position = stored.report.ids.index("10.30.10")
    assert (stored.report.parts[position], units(stored.request, position)) == ("B70-60", 6)


@pytest.mark.usefixtures("quick_pdfs")
@pytest.mark.parametrize("model", ["product.product", "production.bom", "production.bom.input", "product.identifier"])
def test_what_is_hidden_from_the_account_makes_the_machine_incomplete(tryton, link_for, model):
    secret = tryton.product(f"{model} gear", "Secret", "BP100-30")
    module = tryton.product(f"{model} module", "Module", producible=True)
    module_bom = tryton.bom(module, secret, tryton.frame)
    tryton.bom(tryton.product(model, "Conveyor", producible=True), tryton.large, module)
    record = {
        "product.product": secret,
        "production.bom": module_bom,
        "production.bom.input": tryton.row(module_bom, secret),
        "product.identifier": tryton.search("product.identifier", [["product", "=", secret]])[0]["id"],
    }[model]
    [admins] = tryton.search("res.group", [["name", "=", "Production Administration"]])
    group = tryton.create("res.group", name=f"Outside {model}")
    rules = [["create", [{"domain": f'[["id", "!=", {record}]]'}]]]
    tryton.create(
        "ir.rule.group",
        name="Secrets",
        model=model,
        global_p=False,
        groups=[["add", [group]]],
        rules=rules,
        perm_read=True,
    )
    user = tryton.create("res.user", name=model, login=model, groups=[["add", [group, admins["id"]]]])
    link = link_for(model, key=tryton.new_key(user))
    link.sync()
    save_loads(link.store, model, {"10": LOADS}, actor="erin")
    link.sync()
    stored = link.report(model)
    assert (stored.report.verdicts[0], stored.report.verdict, link.unwritten) == ("pass", "incomplete", [])
    assert any("hides parts" in causes(stored, line) for line in stored.report.ids)


def test_a_wrong_key_is_named_as_such(link_for):
    link = link_for(key="not-a-key")
    assert link.sync() == {}
    assert "does not accept the credentials" in link.last.error


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([(1, 7), (2, 9), (3, 8)], [10, 20, 30]),
        ([(2, 7), (3, 8), (4, 5)], [20, 30, 10]),
        ([(1, 7), (3, 8)], [10, 30]),
        ([(4, 7), (5, 9), (6, 8)], [10, 20, 30]),
        ([(4, 5), (5, 7), (6, 7), (7, 8)], [40, 50, 60, 30]),
        ([(3, 8), (4, 5), (5, 6)], [30, 40, 50]),
    ],
)
def test_a_row_keeps_its_position_only_where_that_is_plain(rows, expected):
    positions = RowPositions({})
    assert positions.assign("", [(1, 7), (2, 7), (3, 8)]) == [10, 20, 30]
    assert RowPositions(positions.remembered).assign("", rows) == expected
