# The mounting must suit the mechanism, in the families that have one.
families: [cycle, worm]

defaults:
  # Of the output axis, from the vertical.
  mounting_tilt_deg: no_figure

quantities:
  mounting_denies_mechanism: >-
    given(mechanism.axis_tilt_deg) and known(mounting_tilt_deg) and abs(mechanism.axis_tilt_deg - mounting_tilt_deg) > 45
    and (mechanism.carried or mechanism.nearly_level)

rules:
  - id: agree.mounting
    title: Mounting against the mechanism
    asks_for: mounting
    when: {mounting_denies_mechanism: true}
    always: missing
    message: >-
      The line gives mounting as {mounting}, which puts the output axis at {mounting_tilt_deg}° from the vertical. The mechanism's loads were
      derived for an axis at {mechanism.axis_tilt_deg}°, so its weight would act in another way.
    remedy: Correct mounting, or the mechanism's incline_deg. A rotary table has a vertical axis; for one on its side, give a duty with its weight as radial_n.
    source: {edition: Gearproof, section: Inputs that must agree}
    examples:
      - &table {part: WPU-50-100-CR, mounting: horizontal, mechanism: {<<: &move {accel_time_s: 1, constant_time_s: 1, dwell_time_s: 1, mass_kg: 10}, kind: rotary_table, diameter_mm: 400, friction_torque_nm: 1, speed_rpm: 10}, expect: missing}
      - {<<: *table, mounting: output_up, expect: none}
      - {<<: *table, part: BP120-60, mounting: standard, expect: missing}
      - {<<: *table, part: K120-60, mounting: standard, expect: none}
      - {part: CSF-25-100-2UH, mounting: output_up, mechanism: {<<: *move, kind: robot_joint, arm_mm: 300, speed_rpm: 10}, expect: missing}
      - {part: CSF-25-100-2UH, mounting: output_up, mechanism: {<<: *move, kind: ball_screw, lead_mm: 10, friction: 0.1, efficiency_pct: 90, speed_m_s: 0.005, own_bearings: true}, expect: missing}
