import re
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from formats.reports.outline import Outline
from formats.reports.plot import duty_plot, thinned
from tests.formats.reports.samples import CONVEYOR, evaluated, joint


def plot_of(line):
    return duty_plot(Outline(*evaluated([line])).line(0))


@given(st.lists(st.tuples(st.floats(0, 3), st.floats(-1e6, 1e6)), min_size=1, max_size=200))
def test_thinning_keeps_the_extremes_of_every_column(samples):
    steps, values = map(np.array, zip(*samples, strict=True))
    x, columns = np.cumsum(steps), {}
    for position, value in zip(x, values, strict=True):
        columns.setdefault(int(position), []).append(value)
    expected = [[column[0], min(column), max(column), column[-1]] for column in columns.values()]
    assert [corners for _, corners in thinned(x, values)] == expected


def test_one_sample_in_a_million_is_drawn_past_the_limit():
    torque_nm = np.random.default_rng(1).uniform(0, 30, 1_000_000)
    torque_nm[654_321] = 108
    duty = {"time_s": np.full(1_000_000, 0.001), "speed_rpm": np.full(1_000_000, 10.0), "torque_nm": torque_nm}
    svg = plot_of(joint("log", duty=duty))
    paths = ElementTree.fromstring(svg).findall("{*}path")
    trace = next(path.get("d") for path in paths if path.get("stroke-linejoin"))
    limit = next(path.get("d") for path in paths if path.get("stroke-dasharray") == "none")
    assert min(map(float, re.findall(r"V([\d.]+)", trace))) < float(re.match(r"M\S+ ([\d.]+)", limit)[1])
    assert len(svg) < 100_000


def test_the_catalogs_input_speeds_are_drawn_at_the_output():
    # 6500 and 3000 rpm at the input, through a ratio of 100.
    labels = [text.text for text in ElementTree.fromstring(plot_of(joint("J"))).findall("{*}text")]
    assert {"Peak limit 107", "Limit of the cubic mean 52", "Peak limit 65", "Limit of the mean 30"} <= set(labels)


@pytest.mark.parametrize(
    "duty", [None, [], "fast", [{"time_s": -1}], [{"time_s": 1, "speed_rpm": 1, "torque_nm": "x"}]]
)
def test_no_valid_duty_no_plot(duty):
    assert plot_of(joint("J", duty=duty)) is None
    assert plot_of(CONVEYOR) is None


@given(st.lists(st.tuples(st.floats(min_value=0), st.floats(), st.floats()), min_size=1, max_size=3))
def test_any_numbers_give_a_plot_or_none(segments):
    svg = plot_of(joint("J", duty=[dict(zip(("time_s", "speed_rpm", "torque_nm"), s, strict=True)) for s in segments]))
    assert svg is None or (ElementTree.fromstring(svg).get("viewBox") and not re.search(r"\b(nan|inf)\b", svg))
