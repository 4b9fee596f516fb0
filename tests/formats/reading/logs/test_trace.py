import json
import math
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from formats.reading import Upload, read_request
from rules.engine import evaluate
from rules.intake.request import Request
from tests.formats.reading.samples import EXAMPLES, WAVE, lines, problems, reading, table, without, workbook

LINE = {"part": "WPU-50-100-CR", "required_life_h": 1000, "ambient_c": 25, "mounting": "horizontal"}
HEADER = "time [s],speed [rpm],torque [Nm]\n"
LOG = HEADER + "0,10,20\n0.5,-20,-30\n2,0,70\n"
DUTY = {"time_s": [0.5, 1.5, 0], "speed_rpm": [10, -20, 0], "torque_nm": [20, -30, 70]}


def request(pack, log, line=None, **trace):
    data = log.encode() if isinstance(log, str) else log
    text = json.dumps({"lines": [LINE | (line or {}) | {"trace": {"file": "log.csv", **trace}}]})
    return reading(pack, text, "r.json", traces=[Upload("log.csv", data)]).request


def duty(pack, log, line=None, **trace):
    (found,) = request(pack, log, line, **trace).to_dict()["lines"]
    assert not problems(found)
    return {name: pytest.approx(samples, abs=1e-5) for name, samples in found["duty"].items()}


def values(pack, found):
    return {outcome.rule: outcome.value for outcome in evaluate(pack, found).outcomes(0)}


@pytest.mark.parametrize(
    "log",
    [
        LOG,
        LOG.encode("utf-16"),
        "Drive 7\nExported; today\n\nZeit [s];Drehzahl [1/min];Moment [Nm]\n0;10;20\n0,5;-20;-30\n2;0;70\n",
        "t\tvelocity\ttorque\nms\tdeg/s\tNcm\n1000\t60\t2000\n1500\t−120\t-3000\n3000\t0\t7000\n",
        "time_s,speed_rpm,torque_nm\n0,10,20,\n0.5,-20,-30,\n2,0,70,\n",
        "time,speed_rpm,torque_nm\n10:00:59.5,10,20\n10:01:00,-20,-30\n10:01:01.5,0,70\n",
        "time,speed_rpm,torque_nm\n2026-01-01T23:59:59.5Z,10,20\n2026-01-02T00:00:00Z,-20,-30\n2026-01-02T01:00:01.5+01:00,0,70",
        workbook({"Log": [HEADER.strip().split(","), [0, 10, 20], [0.5, -20, -30], [2, 0, 70]]}).data,
    ],
    ids=range(8),
)
def test_each_sample_holds_until_the_next(pack, log):
    assert duty(pack, log) == DUTY


def test_the_last_sample_counts_for_the_peak(pack):
    assert values(pack, request(pack, LOG))["wave.peak_torque"] == 70


@given(st.lists(st.tuples(st.integers(1, 999), st.integers(1, 30), st.integers(-90, 90)), min_size=2, max_size=30))
def test_means_agree_with_a_plain_loop(pack, samples):
    log, clock, turns, cubes = HEADER.replace("[s]", "[ms]"), 0, 0, 0
    for step, speed, torque in samples:
        log += f"{clock},{math.copysign(speed, torque)},{torque}\n"
        clock, turns, cubes = clock + step, turns + step * speed, cubes + step * speed * abs(torque) ** 3
    found = values(pack, request(pack, log + f"{clock},0,0\n"))
    assert found["wave.average_torque"] == pytest.approx((cubes / turns) ** (1 / 3), rel=1e-6)
    assert found["wave.average_speed"] == pytest.approx(100 * turns / clock, rel=1e-6)


def test_a_motor_side_log_is_referred_to_the_output(pack):
    log = HEADER + "0,1000,0.2\n1,1000,-0.2\n2,0,0.2\n"
    assert duty(pack, log, side="motor") == {"time_s": [1, 1, 0], "speed_rpm": [10, 10, 0], "torque_nm": [20, -20, 20]}
    assert duty(pack, log, side="motor", efficiency=0.8)["torque_nm"] == [16, -25, 25]
    assert duty(pack, log, side="motor", ratio=200)["speed_rpm"] == [5, 5, 0]
    assert duty(pack, log, {"output_member": "internal_gear"}, side="motor")["torque_nm"] == [20.2, -20.2, 20.2]


def test_speed_from_position(pack):
    log = "time [s],angle [deg],torque [Nm]\n0,350,1\n0.5,356,1\n1.5,2,1\n"
    assert duty(pack, log, wraps=True)["speed_rpm"] == [2, 1, 0]
    assert duty(pack, log, wraps=False)["speed_rpm"] == [2, -59, 0]
    assert "row 4: trace.wraps" in problems(request(pack, log).lines[0])


def test_a_table_names_a_log_and_a_constant_force(pack):
    row = without(WAVE, "time_s", "speed_rpm", "torque_nm") | {"trace.file": "logs/log.csv", "radial [kN]": "0.1"}
    found = reading(pack, table(row), traces=[Upload("log.csv", LOG.encode())]).request
    assert found.to_dict()["lines"][0]["duty"] == DUTY | {"radial_n": [100, 100, 100]}


def test_the_stored_request_replays_without_the_log(pack):
    found = read_request(EXAMPLES / "turret.yaml", pack).request
    report = evaluate(pack, found)
    assert (report.verdict, values(pack, found)["wave.peak_torque"]) == ("pass", 50)
    assert evaluate(pack, Request.from_bytes(found.to_bytes())).to_bytes() == report.to_bytes()
    assert "turret-log.csv (SHA-256 " in found.lines[0]["duty_source"]


@pytest.mark.parametrize(
    ("log", "trace", "cause"),
    [
        (LOG + "1,0,0\n", {}, "log.csv row 5: trace.time: the time goes backwards"),
        (LOG + "2,0,0\n2,0,0\n", {}, "three samples share one time"),
        (LOG + "3,nan,0\n", {}, "log.csv row 5, column B: trace.speed: 'nan' is not a number"),
        (LOG + "3,0,\n", {}, "the cell is empty"),
        (LOG + "3,0\n", {}, "row 5: trace: the header has 3 cells, but this row 2"),
        (LOG + "3,0,1,5\n", {}, "but this row 4"),
        (HEADER + "0,1,1\n", {}, "at least two samples"),
        (HEADER.replace(",", ";") + "0;1.450;1\n1;1.450;1\n", {}, "ambiguous"),
        (LOG.replace(" [Nm]", ""), {}, "'torque' has no unit"),
        (LOG.replace("Nm", "%"), {}, "'%' is not a unit of torque"),
        (LOG, {"torque_unit": "kNm"}, "but the header is"),
        (LOG, {"torque": "torqeu"}, "no column is 'torqeu'"),
        (LOG.replace("speed", "motor speed"), {}, "trace.side"),
        (LOG, {"ratio": 100}, "only with side: motor"),
        (LOG, {"side": "motor", "ratio": 2}, "is 2, far below the reducer's own 100"),
        (LOG, {"side": "motor", "efficiency": 80}, "at most 1"),
        ("time_s,speed_rpm,torque 1 [Nm],torque 2 [Nm]\n0,1,1,9\n1,1,1,9", {}, "several columns fit the torque"),
        ("time_s,speed_rpm,torque_nm,radial [N]\n0,1,1,9\n1,1,1,9", {}, "looks like a bearing load"),
    ],
)
def test_a_faulty_log_leaves_its_line_incomplete(pack, log, trace, cause):
    found = request(pack, log, **trace)
    assert cause in problems(found.lines[0])
    assert evaluate(pack, found).verdict == "incomplete"


def test_a_pause_in_the_log_is_noted(pack):
    log = HEADER + "".join(f"{time},10,20\n" for time in [*range(30), 5000])
    assert "row 31 holds for 4971 s" in request(pack, log).notices[0]


def test_an_upload_never_reaches_the_disk(pack, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "log.csv").write_text(LOG)
    for name in ("log.csv", str(tmp_path / "log.csv")):
        (line,) = lines(pack, json.dumps({"lines": [LINE | {"trace": {"file": name}}]}), str(tmp_path / "r.json"))
        assert "was not uploaded" in problems(line)


def test_one_upload_does_not_stand_for_two_logs(pack):
    text = json.dumps({"lines": [LINE | {"trace": {"file": f"{joint}/log.csv"}} for joint in ("j1", "j2")]})
    assert "not the only log" in problems(lines(pack, text, "r.json", traces=[Upload("log.csv", LOG.encode())])[1])


def test_the_command_line_reads_only_below_the_requests_folder(pack, tmp_path):
    (tmp_path / "job" / "logs").mkdir(parents=True)
    for file in ("outside.csv", "job/logs/inside.csv"):
        (tmp_path / file).write_text(LOG)
    (tmp_path / "job" / "link.csv").symlink_to(tmp_path / "outside.csv")
    names = ["logs\\inside.csv", "../outside.csv", str(tmp_path / "outside.csv"), "link.csv"]
    (tmp_path / "job" / "r.json").write_text(json.dumps({"lines": [LINE | {"trace": {"file": n}} for n in names]}))
    found = read_request(tmp_path / "job" / "r.json", pack).request.lines
    assert ["duty" in line for line in found] == [True, False, False, False]


def test_memory_grows_no_faster_than_the_file(pack):
    def measure(count):
        log = (HEADER + "".join(f"{n / 1000:.6f},{n % 30:.5f},{n % 50:.5f}\n" for n in range(count))).encode()
        tracemalloc.start()
        found = request(pack, log)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert np.array_equal(found.lines[0]["duty"]["torque_nm"], np.arange(count) % 50)
        return np.array([len(log), peak])

    more_bytes, more_memory = measure(45_000) - measure(20_000)
    assert more_memory < 3 * more_bytes


@pytest.mark.parametrize("name", ["Motormoment", "Antriebsmoment", "モータトルク", "电机扭矩"])
def test_a_motors_torque_is_not_taken_for_the_outputs(pack, name):
    (line,) = request(pack, LOG.replace("torque", name)).lines
    assert "duty" not in line
    assert f"trace.side: '{name} [Nm]' may be taken at the motor" in problems(line)


@pytest.mark.parametrize("side", ["motor", "output"])
def test_speed_and_torque_of_different_shafts_are_refused(pack, side):
    (line,) = request(pack, LOG.replace("speed", "output speed").replace("torque", "motor torque"), side=side).lines
    assert "duty" not in line
    assert "different shafts" in problems(line)


def test_the_header_may_be_a_comment(pack):
    assert duty(pack, f"# {LOG}", time="time") == DUTY


def test_rows_keep_their_numbers_after_a_line_break_in_a_cell(pack):
    rows = [f"{second},1,1," for second in range(1200)]
    rows[700], rows[1100] = '700,1,1,"two\nlines"', "1100,1,x,"
    (line,) = request(pack, HEADER.strip() + ",remark\n" + "\n".join(rows)).lines
    assert "log.csv row 1102, column C" in problems(line)


@pytest.mark.parametrize(("separator", "mark", "end"), [(",", ".", "\n"), (";", ",", "\r\n"), ("\t", ".", "\r")])
def test_a_long_log_reads_the_same_with_and_without_a_text_column(pack, separator, mark, end):
    samples = [(second / 4, second % 7 - 3.5, second % 11 + 0.25) for second in range(9000)]
    rows = [HEADER.strip().split(","), *([str(x).replace(".", mark) for x in sample] for sample in samples)]
    for extra in ([], ["ok"]):
        log = "Drive 7" + end * 2 + "".join(separator.join(row + extra) + end for row in rows)
        (line,) = request(pack, log + end).to_dict()["lines"]
        assert list(line["duty"]["speed_rpm"]) == [speed for _, speed, _ in samples]
        assert list(line["duty"]["torque_nm"]) == [torque for *_, torque in samples]
        (line,) = request(pack, log + separator.join(["1", "1", "1", *extra])).lines
        assert "log.csv row 9004: trace.time: the time goes backwards" in problems(line)
