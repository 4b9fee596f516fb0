"""What a log's columns and rows mean: the measured value, its unit, its shaft and its joint."""

import json
import math

import numpy as np
import pytest

from formats.reading import Upload
from formats.reading.logs.named_columns import read_named_columns
from formats.reading.meaning.columns import Context
from formats.reports import flat_csv, junit, terminal
from formats.reports.outline import Outline
from rules.engine import evaluate
from rules.errors import InputError
from tests.formats.reading.logs.test_trace import DUTY, LINE, LOG, duty, request
from tests.formats.reading.samples import WAVE, problems, reading, table

ROWS = LOG.partition("\n")[2]
SI = {"time_unit": "s", "speed_unit": "rad/s", "torque_unit": "Nm"}
TORQUES = {"shoulder": 100, "elbow": 40, "wrist": 5}


def fault(pack, log, line=None, **trace):
    (found,) = request(pack, log, line, **trace).lines
    assert "duty" not in found
    return problems(found)


def interleaved(column="joint_name", names=TORQUES, stagger=1e-5):
    rows = (
        f"{step / 10 + at * stagger:.5f},{name},{step / 10},1.0,{torque}\n"
        for step in range(4)
        for at, (name, torque) in enumerate(zip(names, TORQUES.values(), strict=False))
    )
    return f"timestamp,{column},position,velocity,effort\n{''.join(rows)}"


@pytest.mark.parametrize("stagger", [0, 1e-5])
@pytest.mark.parametrize(
    ("column", "names"),
    [("joint_name", TORQUES), ("name", TORQUES), ("link", ["a", "b"]), ("Axis", "123"), ("slave", "12")],
)
def test_a_line_gets_only_its_joints_rows(pack, column, names, stagger):
    log = interleaved(column, names, stagger)
    assert "joint: the log has rows of several joints" in fault(pack, log, **SI)
    for name, torque in zip(names, TORQUES.values(), strict=False):
        found = duty(pack, log, {"joint": name}, **SI)
        assert (found["torque_nm"], found["time_s"]) == ([torque] * 4, [0.1, 0.1, 0.1, 0])
    assert "has no 'knee'" in fault(pack, log, {"joint": "knee"}, **SI)


def test_one_log_feeds_all_lines_whatever_other_joints_hold(pack):
    log = interleaved() + "0.4,gripper,0,0,nan\n"
    lines = [LINE | {"id": name, "joint": name, "trace": {"file": "log.csv", **SI}} for name in TORQUES]
    found = reading(pack, json.dumps({"lines": lines}), "r.json", traces=[Upload("log.csv", log.encode())]).request
    assert evaluate(pack, found).verdicts == ["fail", "pass", "pass"]


def test_several_joints_without_a_column_for_them(pack):
    log = "".join(",".join(row.split(",")[:1] + row.split(",")[3:]) for row in interleaved().splitlines(keepends=True))
    assert "the rows come 3 at a time" in fault(pack, log, {"joint": "elbow"}, **SI)
    edges = "time_s,speed_rpm,torque_nm\n0,0,0\n0,5,10\n1,5,10\n1,9,20\n2,9,20\n2,0,0\n"
    assert duty(pack, edges)["time_s"] == [0, 1, 0, 1, 0, 0]


def test_a_joint_that_comes_late_is_seen(pack):
    rows = (f"{time},{'a' if time < 900 else 'b'},10,20\n" for time in range(1000))
    assert "several joints" in fault(pack, "time_s,joint,speed_rpm,torque_nm\n" + "".join(rows))


def test_a_joint_picks_its_columns(pack):
    log = "t [s],J1 speed [rpm],J1 torque [Nm],J2 speed [rpm],J2 torque [Nm]\n0,1,2,3,4\n1,1,2,3,4\n"
    assert duty(pack, log, {"joint": "J2"})["torque_nm"] == duty(pack, log, speed="J2 speed")["torque_nm"].expected
    assert duty(pack, log, {"joint": "J2"})["torque_nm"] == [4, 4]
    assert "several columns fit" in fault(pack, log, {"joint": "J3"})
    assert "another axis" in fault(pack, "t [s],J1 speed [rpm],J2 torque [Nm]\n" + ROWS)


@pytest.mark.parametrize(
    "name",
    [
        *("Torque error", "Torque limit", "torque_cmd", "SetTorque", "Torque FF", "Torque feed-forward"),
        *("Torque (setpoint)", "Sollmoment", "トルク指令", "Friction torque", "Cogging torque", "target_moment_1"),
    ],
)
def test_only_a_measured_value_is_chosen_unasked(pack, name):
    assert "not plainly the measured torque" in fault(pack, LOG.replace("torque", name))
    assert duty(pack, LOG.replace("torque", name), torque=name) == DUTY
    assert duty(pack, f"time [s],speed [rpm],torque [Nm],{name} [Nm]\n" + ROWS.replace("\n", ",1\n")) == DUTY


@pytest.mark.parametrize(
    "header",
    [
        "Time (s),Actual velocity (rpm),Torque feedback (Nm)",
        "t_s,ActVelo_rpm,ActTorque_Nm",
        "Zeit / s,Istdrehzahl / 1/min,Drehmomentistwert / Nm",
        "time [s],Turret speed [rpm],Turret torque [Nm]",
        "時間 [s],出力回転数 [rpm],出力トルク [Nm]",
        "time [s],speed (actual) [rpm],torque [Nm] (measured)",
        ",Speed,Torque\nTime [s],Actual [rpm],Actual [Nm]",
        "Time,Speed,Torque\n,actual,actual\ns,rpm,Nm",
        ",rpm,Nm\nTime [s],Speed,Torque",
        "Operator,Max\nTime [s],Speed [rpm],Torque [Nm]",
        "Operator,Max,Shift A\nTime [s],Speed [rpm],Torque [Nm]",
        "Trigger,Position error,rising\nTime [s],Speed [rpm],Torque [Nm]",
        "# units: s, rpm, Nm\nTime,Speed,Torque",
        "Run time [s],CH1:Speed [rpm],CH2:Torque transducer [Nm]",
    ],
)
def test_plain_names_need_no_naming(pack, header):
    assert duty(pack, f"{header}\n{ROWS}") == DUTY


@pytest.mark.parametrize(("above", "cause"), [("Setpoint,,", "not plainly"), ("Scale,1,10", "has the factor 10")])
def test_a_row_above_the_header_may_cast_doubt(pack, above, cause):
    assert cause in fault(pack, f"{above}\n{LOG}")


def test_a_group_tells_the_setpoint_from_the_measurement(pack):
    log = ",Command,,Actual,\nTime [s],Speed [rpm],Torque [Nm],Speed [rpm],Torque [Nm]\n0,1,2,3,4\n1,1,2,3,4\n"
    assert duty(pack, log)["torque_nm"] == [4, 4]
    assert duty(pack, log, speed="Command Speed", torque="Command Torque")["torque_nm"] == [2, 2]


@pytest.mark.parametrize(
    "above",
    [
        ",Motor,Motor",
        ",Motor,",
        "Motor,,",
        "Input,,",
        ",Axis 1,\n,Motor side,",
        ",モータ,\n",
        "Motor,MSMF042",
        "Device,Input,Input",
    ],
)
def test_a_motor_above_the_header_asks_for_the_side(pack, above):
    assert "trace.side" in fault(pack, f"{above}\n{LOG}")
    assert duty(pack, f"{above}\n{LOG}", side="motor")["torque_nm"] == [2000, -3000, 7000]


@pytest.mark.parametrize(
    "header",
    [
        *("torque [x10 Nm]", "torque x10 Nm", "torque (x10) [Nm]", "torque [Nm] x100", "torque [Nm/10]", "torque [%]"),
        *("torque %", "torque_pct", "torque [A]", "torque_A", "torque [counts]", "torque_raw", "torque [0.1 Nm]"),
        *(
            "torque_0.1Nm",
            "torque_kNm",
            "torque [kNm] [Nm]",
            "torque [% of peak]",
            "current",
            "torque_10Nm",
            "torque_dNm",
        ),
    ],
)
def test_a_headers_unit_is_never_overridden(pack, header):
    assert "trace." in fault(pack, LOG.replace("torque [Nm]", header), torque=header, torque_unit="Nm", side="output")


@pytest.mark.parametrize(
    ("old", "new", "trace"),
    [
        ("speed [rpm]", "speed_krpm", {"speed_unit": "rpm"}),
        ("speed [rpm]", "speed_mm_s", {"speed_unit": "rpm"}),
        ("time [s]", "time [ticks]", {"time_unit": "s"}),
        ("torque [Nm]\n", "torque\ns,rpm,x10 Nm\n", {"torque_unit": "Nm"}),
        ("speed [rpm]", "speed_rpm10", {"speed": "speed_rpm10", "speed_unit": "rpm"}),
        ("torque [Nm]\n", "torque\n,,A\n", {"torque_unit": "Nm"}),
    ],
)
def test_no_other_unit_is_overridden_either(pack, old, new, trace):
    assert f"trace.{old.split()[0]}" in fault(pack, LOG.replace(old, new), **trace)


@pytest.mark.parametrize(
    ("header", "trace", "factor"),
    [
        ("torque [%]", {"rated_torque_nm": 1.3}, 0.013),
        ("torque [0.1 %]", {"rated_torque_nm": 1.3}, 0.0013),
        ("torque [‰]", {"rated_torque_nm": 1.3}, 0.0013),
        ("torque", {"rated_torque_nm": 1.3, "torque_unit": "%"}, 0.013),
        ("current [A]", {"torque_constant_nm_a": 0.5}, 0.5),
        ("current [A rms]", {"torque_constant_nm_a": 0.5}, 0.5),
        ("Iq [mA]", {"torque_constant_nm_a": "500 mNm/A"}, 0.0005),
    ],
)
def test_a_share_or_a_current_becomes_a_torque(pack, header, trace, factor):
    log = LOG.replace("torque [Nm]", header)
    assert duty(pack, log, side="motor", **trace)["torque_nm"] == [100 * factor * x for x in (20, -30, 70)]
    assert "trace.side" in fault(pack, log, **trace)
    assert f"trace.{next(iter(trace))}" in fault(pack, log, side="motor", **dict(list(trace.items())[1:]))


def swinging(speed_factor=1, wrap=math.inf, count=2000):
    """Two turns each way, from an encoder with a tenth of a degree, and a speed that lags by three samples."""
    time = np.linspace(0, 20, count)
    angle = np.round(720 * np.sin(time / 2), 1)
    speed = 60 * np.cos((time - 3 * time[1]) / 2) * speed_factor
    rows = zip(time, angle % wrap if wrap < math.inf else angle, speed, strict=True)
    return "time [s],angle [deg],speed [rpm],torque [Nm]\n" + "".join(
        f"{t:.4f},{a:.1f},{v:.2f},9\n" for t, a, v in rows
    )


@pytest.mark.parametrize("wrap", [math.inf, 360])
def test_position_and_speed_must_agree(pack, wrap):
    for factor in (1, -1):
        assert max(duty(pack, swinging(factor, wrap))["speed_rpm"].expected, key=abs) == pytest.approx(60 * factor)
    for factor in (0, 0.1, 0.7, 2):
        assert "'angle [deg]' and 'speed [rpm]' disagree" in fault(pack, swinging(factor, wrap))
    assert max(duty(pack, swinging(0.1, wrap), position="none")["speed_rpm"].expected) == 6


def test_a_speed_that_follows_the_motors_position_is_the_motors(pack):
    assert "trace.side" in fault(pack, swinging().replace("angle", "motor angle"))
    assert max(duty(pack, swinging(0.01).replace("angle", "motor angle"))["speed_rpm"].expected) == 0.6


def test_a_universal_robots_log(pack):
    names = [f"{name}_{joint}" for name in ("actual_q", "actual_qd", "target_moment") for joint in (0, 1)]
    rows = [f"{100 + step / 125:.3f} 0.0 {step / 125} 0.0 1.0 2.0 {30 + step} \n" for step in range(3)]
    log = " ".join(["timestamp", *names]) + "\n" + "".join(rows)
    expected = {"time_s": [0.008, 0.008, 0], "speed_rpm": [30 / math.pi] * 3, "torque_nm": [30, 31, 32]}
    assert duty(pack, log, torque="target_moment_1") == expected
    assert duty(pack, "# time [s]  speed [rpm]  torque [Nm]\n" + ROWS.replace(",", "  ")) == DUTY


def test_ros_seconds_and_nanoseconds(pack):
    log = "stamp.sec,stamp.nanosec,speed_rpm,torque_nm\n7,500000000,10,20\n8,0,-20,-30\n9,500000000,0,70\n"
    assert duty(pack, log) == DUTY


SCOPE = "Name\tAxis\nFile\taxis.csv\n\nName\tActVelo\tName\tActTorque\nSampleTime[ms]\t1\tSampleTime[ms]\t2\n"
SCOPE += "ScaleFactor\t1\tScaleFactor\t1\nUnit\trpm (None)\tUnit\tNm (None)\n\n"


@pytest.mark.parametrize(
    "rows",
    [
        "0\t10\t0\t30,5\n1\t11\t2\t40\n2\t12\t4\t50\n3\t13\t\t\n4\t14\n\nEOF\n",
        "0\t10\t0\t30,5\n1\t11\t0\t30,5\n2\t12\t2\t40\n3\t13\t2\t40\n4\t14\t4\t50\n",
    ],
)
def test_each_scope_channel_goes_by_its_own_clock(pack, rows):
    speeds, torques = [10, 11, 12, 13, 14], [30.5, 30.5, 40, 40, 50]
    assert duty(pack, SCOPE + rows) == {"time_s": [0.001] * 4 + [0], "speed_rpm": speeds, "torque_nm": torques}
    assert "ScaleFactor 10" in fault(pack, SCOPE.replace("Factor\t1\n", "Factor\t10\n") + rows)
    assert "but the header is" in fault(pack, SCOPE + rows, time_unit="s")


def test_a_scope_channel_that_stops_early_is_refused(pack):
    rows = "".join(f"{step}\t10\t{step * 10}\t30\n" for step in range(50))
    assert "'ActVelo [rpm]' covers 0.049 s of the log's 0.49 s" in fault(pack, SCOPE + rows)


def test_every_report_says_which_columns_were_used(pack):
    found = request(pack, LOG.replace("[Nm]", "[Ncm]"), side="motor")
    report = evaluate(pack, found)
    outline = Outline(report, found)
    texts = [write(outline).decode() for write in (terminal.write, flat_csv.write, junit.write)]
    for text in (json.dumps(report.to_dict()), *texts):
        assert "torque from 'torque [Ncm]' in Ncm; taken at the motor" in " ".join(text.split())


def test_an_uploaded_log_that_no_line_names_is_pointed_out(pack):
    notices = reading(pack, table(WAVE), traces=[Upload("j2.csv", LOG.encode())]).request.notices
    assert notices[0].startswith("j2.csv was uploaded as a log, but no line names it")


def test_named_columns_come_in_the_unit_asked_for(pack):
    def read(text):
        return read_named_columns(
            Upload("m.csv", text.encode()), {"hip": "rad", "knee": "rad"}, Context(pack), "motion"
        )

    log = read("time [ms];hip [deg];other\n0;0;1\n500;90,0;1\n")
    assert {name: list(values) for name, values in log.values.items()} == {"time": [0, 0.5], "hip": [0, math.pi / 2]}
    with pytest.raises(InputError, match="motion: 'hip' has no unit"):
        read("time [s],hip\n0,0\n1,1\n")


def rostopic(*orders):
    header = ["%time", "field.header.stamp", *(f"field.{n}{at}" for n in ("name", "velocity", "effort") for at in "01")]
    torques = {"1": 300, "2": 20}
    rows = ([step, step, *order, 1, 1, *map(torques.get, order)] for step, order in enumerate(orders))
    return "".join(",".join(map(str, row)) + "\n" for row in (header, *rows))


def test_a_message_names_the_joint_of_each_column(pack):
    log = rostopic("12", "12")
    assert [duty(pack, log, {"joint": joint}, **SI)["torque_nm"] for joint in "12"] == [[300, 300], [20, 20]]
    assert "one of the log's joints: '1', '2'" in fault(pack, log, {"joint": "0"}, **SI)
    assert "is not in 'field.name1'" in fault(
        pack, log, {"joint": "1"}, torque="field.effort1", speed="field.velocity1", **SI
    )
    assert "row 4" in fault(pack, rostopic("12", "12", "21"), {"joint": "1"}, **SI)


@pytest.mark.parametrize("column", ["can_id", "Slave No", "device"])
def test_drives_that_are_polled_in_turn(pack, column):
    log = interleaved(column, "12", stagger=0.05)
    assert "several joints" in fault(pack, log, **SI)
    assert duty(pack, log, {"joint": "1"}, **SI)["torque_nm"] == [100] * 4


@pytest.mark.parametrize(
    ("log", "cause"),
    [
        (LOG.replace("torque", "torque min"), "not plainly"),
        (LOG.replace("torque", "torque*"), "not plainly"),
        ("# Torque unit: % of rated\n" + LOG.replace(" [Nm]", ""), "but the header is"),
        ("Torque scale factor: 10\n\n" + LOG, "has the factor 10"),
        ("time_s,speed_rpm,torque,unit\n0,1,2,%\n1,1,2,%\n", "but the header is"),
        ("time_s,speed_rpm,effort\n0,1,0\n1,1,0\n", "is 0 in every row"),
        ("time_s,speed_rpm,torque,torque max\n0,1,2,3\n1,1,2,300\n", "'torque max' reaches 300 Nm"),
        ("time_s,speed_rpm,torque,Fr [N]\n0,1,2,3\n1,1,2,3\n", "looks like a bearing load"),
    ],
)
def test_a_higher_load_is_not_overlooked(pack, log, cause):
    assert cause in fault(pack, log, torque_unit="Nm")


@pytest.mark.parametrize(
    "header",
    [
        "Time [s],0x606C Velocity actual value [rpm],0x6077 Torque actual value [Nm]",
        "Zeit [s],r0063 Drehzahlistwert [1/min],r0080 Drehmomentistwert [Nm]",
        "Torque limit in %: 300\nTorque unit: Nm\nSpeed scale: 1\n\nTime [s],Speed [rpm],Torque",
    ],
)
def test_a_drives_numbers_and_settings_do_no_harm(pack, header):
    assert duty(pack, f"{header}\n{ROWS}") == DUTY


@pytest.mark.parametrize(
    ("log", "trace", "notice"),
    [
        (LOG, {"side": "motor", "ratio": 50}, "less than the reducer's own 100"),
        (LOG.replace("torque", "motor torque"), {"side": "output"}, "It may be the motor's"),
        ("time_s,speed_rpm,torque_nm,Max torque [Nm]\n0,1,2,300\n1,1,2,300\n", {}, "reaches 300 Nm"),
        ("time_s,speed_rpm,torque_nm,Fz [N]\n0,1,2,300\n1,1,2,300\n", {}, "'Fz [N]' was not read"),
    ],
)
def test_what_may_be_meant_so_is_pointed_out(pack, log, trace, notice):
    assert notice in " ".join(request(pack, log, **trace).notices)
