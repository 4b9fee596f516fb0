"""Random but plausible lines of every family."""

from hypothesis import strategies as st

from rules.advice.trials import offers
from rules.language.pack import shipped_pack

_OFFERS = offers(shipped_pack())


def _parts(*families):
    return st.sampled_from([offer.part for offer in _OFFERS if offer.family in families])


def amounts(high, low=0.0):
    return st.floats(low, high).map(lambda value: round(value, 3))


segments = st.fixed_dictionaries(
    {
        "time_s": amounts(5, 0.01),
        "speed_rpm": amounts(30, 0.5) | amounts(-0.5, -30),
        "torque_nm": amounts(80, -80),
        "radial_n": amounts(1500),
        "axial_n": amounts(1500),
    }
)
wave_lines = st.fixed_dictionaries(
    {
        "part": _parts("flexwave", "fht"),
        "duty": st.lists(segments, min_size=1, max_size=5),
        "ambient_c": amounts(45, -5),
        "mounting": st.sampled_from(["horizontal", "horizontal", "output_up", "output_down"]),
        "required_life_h": amounts(20000, 100),
        "radial_arm_mm": amounts(80),
        "axial_arm_mm": amounts(80),
        "load_class": st.sampled_from(["uniform", "moderate", "heavy"]),
    },
    optional={"shock_torque_nm": amounts(300), "max_backlash_arcsec": amounts(30), "max_tilt_arcmin": amounts(5)},
)
worm_lines = st.fixed_dictionaries(
    {
        "part": _parts("worm"),
        "input_speed_rpm": st.sampled_from([1800, 1450, 950]) | amounts(2000, 50),
        "torque_nm": amounts(3000, 1),
        "hours_per_day": amounts(24, 0.5),
        "starts_per_hour": st.integers(0, 12),
        "load_class": st.sampled_from(["uniform", "moderate", "heavy", "fluctuating"]),
        "holds_load": st.booleans(),
        "brake": st.just(True),
        "ambient_c": amounts(45),
        "mounting": st.just("standard"),
        "overhung_element": st.sampled_from(["sprocket", "v_belt"]),
        "overhung_radius_mm": amounts(400, 50),
        "overhung_offset_mm": amounts(40, -20),
    },
    optional={"thrust_n": amounts(5000), "start_torque_nm": amounts(3000)},
)
lines = wave_lines | worm_lines
