"""Requests in JSON and YAML."""

import json

import pytest
import yaml

from formats.reading import read_request
from rules.errors import InputError
from tests.formats.reading.samples import EXAMPLES, lines, problems, reading, refused, verdicts

LINE = {
    "id": "J2",
    "part": "WPU-50-100-CR",
    "duty": [{"time_s": 0.5, "speed_rpm": 15, "torque_nm": -20, "radial_n": 100}],
    "bolts": [{"joint": "output_flange", "count": 4, "grade": 10.9}],
    "required_life_h": 1e4,
    "ambient_c": 25,
    "mounting": "horizontal",
    "brake": False,
    "edition": "flexwave-cn",
    "quantity": 2,
}
WORM = "part: BP120-60, input_speed_rpm: 1500, torque_nm: 300, hours_per_day: 8, starts_per_hour: 1, "
WORM += "load_class: uniform, holds_load: no, ambient_c: 25, mounting: standard"


@pytest.mark.parametrize("name", ["r.json", "r.yaml", "R.JSON", "upload"])
def test_a_clean_request_is_unchanged(pack, name):
    request = reading(pack, json.dumps({"machine": "M", "revision": "C", "lines": [LINE]}), name).request
    assert (request.machine, request.revision, request.lines, request.notices) == ("M", "C", [LINE], [])


def test_a_stored_request_reads_back_the_same(pack):
    log = {"time_s": [0.5, 1], "speed_rpm": [1, -2.5], "torque_nm": [3, 4]}
    stated = [LINE | {"duty": log, "place": "a.csv row 2", "duty_source": "a log"}, {"part": "x", "brake": "?"}]
    stored = reading(pack, json.dumps({"lines": stated, "notices": ["noted"]}), "r.json").request
    assert stored.to_dict()["lines"][0] == stated[0]
    assert reading(pack, stored.to_bytes(), "other.json").request.to_bytes() == stored.to_bytes()


def test_the_same_leniency_as_a_table(pack):
    text = """
    Lines:
      - Part: WPU-50-100-CR
        Mounting: Output Up
        ambient_f: 104
        required_life_h: 1e4
        duty: [{Time: 500 ms, speed_rpm: "1,5", "torque [kgf·m]": 10}]
        bolts: [{Joint: Output flange, count: "4"}]
    """
    request = reading(pack, text, "arm.yml").request
    assert request.machine == "arm"
    assert request.lines == [
        {
            "id": "1",
            "part": "WPU-50-100-CR",
            "mounting": "output_up",
            "ambient_c": 40,
            "required_life_h": 10000,
            "duty": [{"time_s": 0.5, "speed_rpm": 1.5, "torque_nm": 98.0665}],
            "bolts": [{"joint": "output_flange", "count": 4}],
        }
    ]


def test_yaml_does_not_guess_types(pack):
    text = "machine: no\nrevision: 1.10\nlines:\n- {id: 10.10, thrust_n: 010}\n- {id: no}\n- {id: 2026-01-02}"
    request = reading(pack, text, "r.yaml").request
    assert (request.machine, request.revision, request.lines[0]["thrust_n"]) == ("no", "1.10", 10)
    assert [line["id"] for line in request.lines] == ["10.10", "no", "2026-01-02"]


def test_a_json_number_as_id_keeps_its_zero(pack):
    assert lines(pack, '{"lines": [{"id": 10.10}, {"id": 10.1}]}', "r.json") == [{"id": "10.10"}, {"id": "10.1"}]


def test_yaml_merge_keys(pack):
    text = f"lines:\n- &first {{id: a, {WORM}}}\n- {{<<: *first, id: b, torque_nm: 9000}}"
    assert verdicts(pack, text, "r.yaml") == {"a": "pass", "b": "fail"}


@pytest.mark.parametrize(
    ("extra", "cause"),
    [
        ("torque_nm: 30", "r.yaml line 2: torque_nm: is given twice"),
        ("Torque_Nm: 30", "is '30' here but '300'"),
        ("thrust_n: 1,450", "cut a number in two"),
        ("thrust_n: '1,450'", "ambiguous"),
        ("thrust_n: .nan", "is not a number"),
        ("thrust_n: 1:30", "is not a number"),
        ("thrust_n: [1, 2]", "must be a single value"),
        ("thurst_n: 5", "unknown field; did you mean thrust_n?"),
        ("duty: []", "is empty"),
        ("duty: {time_s: [1, null], speed_rpm: [1, 1], torque_nm: [1, 1]}", "must be a number, not null"),
        ("duty: 5", "must be a list of segments"),
        ("bolts: [{joint: lid}]", "'lid' is not one of"),
        ("trace: {fiel: a.csv}", "did you mean trace.file?"),
    ],
)
def test_a_fault_stops_its_line_alone(pack, extra, cause):
    text = f"lines:\n- {{id: a, {WORM}, {extra}}}\n- {{id: b, {WORM}}}\n- just text"
    assert cause in problems(lines(pack, text, "r.yaml")[0])
    assert verdicts(pack, text, "r.yaml") == {"a": "incomplete", "b": "pass", "3": "incomplete"}


@pytest.mark.parametrize("value", ["NaN", "-Infinity", "1e999", "9" * 5000, "true"])
def test_json_values_that_are_no_figure(pack, value):
    (line,) = lines(pack, f'{{"lines": [{{"part": "BP120-60", "thrust_n": {value}}}]}}', "r.json")
    assert "thrust_n" not in line
    assert "number" in problems(line)


def test_a_search_passes_through(pack):
    search = {
        "id": "a",
        "family": ["flexwave", "fht"],
        "form": "WPU-CR",
        "ratio": [50, 80],
        "max_size": 63,
        "max_weight_kg": 2.5,
    }
    assert lines(pack, json.dumps({"lines": [search]}), "r.json") == [search]


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("r.json", '{"lines": [\n{},]}', "comma"),
        ("r.json", '{"lines": [], "lines": []}', "lines: is given twice"),
        ("r.json", '{"machnie": "M", "lines": []}', "r.json: machnie: unknown field; did you mean machine?"),
        ("r.json", '{"lines": {}}', "lines: must be a list"),
        ("r.json", '{"machine": "M"}', "no line"),
        ("r.json", '{"": 1}', "no line"),
        ("r.json", "7", "expected a request"),
        ("r.yaml", "lines:\n\t- a", "r.yaml line 2: not valid YAML: indent with spaces"),
        ("r.yaml", "lines: []\n---\nlines: []", "several YAML documents"),
        ("r.yaml", "lines: !!python/name:os.getcwd", "tag"),
        ("r.yaml", "lines: &a [*a]", "no finished anchor"),
    ],
)
def test_unusable_documents(pack, name, text, cause):
    assert cause in refused(pack, text, name)


def test_a_file_that_is_not_there(pack, tmp_path):
    with pytest.raises(InputError, match=r"gone\.json: cannot be read"):
        read_request(tmp_path / "gone.json", pack)


@pytest.mark.parametrize("file", sorted(EXAMPLES.parent.glob("*.yaml")), ids=lambda file: file.name)
def test_the_example_requests_read_as_a_yaml_loader_reads_them(pack, file):
    assert read_request(file, pack).request.lines == yaml.safe_load(file.read_text("utf-8"))["lines"]


@pytest.mark.parametrize("nested", ["operating: {shock: 900}", "events: [{peak: 900}]", "cases: [{torque_nm: 900}]"])
def test_a_load_nested_under_an_unknown_key_keeps_its_line_from_passing(pack, nested):
    text = f"parts:\n- {{id: a, {WORM}, {nested}}}\n- {{id: b, {WORM}, history: [{{by: Kim}}]}}"
    assert verdicts(pack, text, "bom.yaml") == {"a": "incomplete", "b": "pass"}
