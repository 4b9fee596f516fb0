# Typed inputs against what the duty or the mechanism shows. The tolerances are Gearproof's own.
families: [cycle]

defaults:
  # How many emergency stops the catalog allows, whatever their speed and duration.
  rated_stop_count: "0"

quantities:
  mounting_tilt_deg: 90 if mounting == "horizontal" else 0
  duty_swing_deg: swing(duty.speed_rpm)
  duty_swings: given(duty) and duty_swing_deg < inf
  # Speeds are often entered without signs. Then each move between two stops is taken as one swing.
  shown_swing_deg: duty_swing_deg if duty_swings else stroke(duty.speed_rpm)
  swing_matches_duty: swing_deg <= 1.25 * shown_swing_deg and shown_swing_deg <= 1.25 * swing_deg
  least_swing_deg: min(swing_deg, duty_swing_deg) if duty_swings else swing_deg
  denies_reversing: given(one_direction) and one_direction and duty_swings
  denies_swing: given(one_direction) and one_direction and given(swing_deg)
  denies_one_way: given(one_direction) and not one_direction and given(duty) and not duty_swings and one_way_min > allowed_one_way_min
  direction_is_denied: denies_reversing or denies_swing or denies_one_way
  # A duty that never rests is a sample of a run, which cannot be shorter than the sample.
  shown_run_min: (run_spell_s if run_spell_s < inf else moving_total(duty.time_s)) / 60
  run_denies_duty: given(continuous_run_min) and given(duty) and 1.1 * continuous_run_min < shown_run_min
  accelerating_torque_nm: load_inertia_kgm2 * steepest(duty.speed_rpm) * pi / 30
  # Friction helps to brake the load, at most with as much as the largest torque.
  inertia_denies_duty: given(load_inertia_kgm2) and given(duty) and accelerating_torque_nm > 2 * peak_torque_nm
  axial_reach_mm: max(axial_arm_mm, mechanism.axial_arm_mm) if given(mechanism.axial_arm_mm) else axial_arm_mm
  arm_denies_mechanism: given(mechanism.axial_arm_mm) and given(axial_arm_mm) and 1.1 * axial_arm_mm < mechanism.axial_arm_mm
  shock_hides_stop: >-
    given(shock_count) and stop_is_derived and shock_is_ordinary and braking_torque_nm > start_stop_torque_nm
    and shock_count > rated_stop_count

rules:
  - id: agree.swing
    title: Swing against the duty
    when: {swing_deg: given, duty: given}
    require: swing_matches_duty or shown_swing_deg == inf
    otherwise: review
    value: swing_deg
    limit: shown_swing_deg
    unit: deg
    message: The line gives swing_deg as {swing_deg}°, but the duty's speeds and times make a swing of {shown_swing_deg}°.
    passed: swing_deg is {swing_deg}°, and the duty makes a swing of {shown_swing_deg}°.
    remedy: Correct swing_deg or the duty. Give the way back a negative speed.
    also:
      - require: shown_swing_deg < inf
        otherwise: review
        message: The line gives swing_deg as {swing_deg}°, but the duty turns on in one direction and never stops.
    source: &policy {edition: Gearproof, section: Inputs that must agree}
    examples:
      # 10 rpm is 60° a second.
      - &swings {part: CSF-25-100-2UH, swing_deg: 75, duty: [&out {time_s: 1, speed_rpm: 10, torque_nm: 10}, &back {<<: *out, speed_rpm: -10}], expect: pass}
      - {<<: *swings, swing_deg: 76, expect: {status: review, limit: 60}}
      - {<<: *swings, swing_deg: 47, expect: review}
      - {<<: *swings, duty: [*out, &rest {time_s: 1, speed_rpm: 0, torque_nm: 0}], expect: pass}
      - {<<: *swings, duty: [*out], expect: review}

  - id: agree.direction
    title: Direction against the duty
    when: {direction_is_denied: true}
    require: not denies_one_way
    otherwise: review
    message: The line gives one_direction as false, but the duty turns one way {one_way_wording}.
    remedy: Correct one_direction or the duty. Give the way back a negative speed.
    also:
      - require: not denies_reversing
        otherwise: review
        message: The line gives one_direction as true, but the duty swings to and fro through {duty_swing_deg}°.
      - require: not denies_swing
        otherwise: review
        message: The line gives one_direction as true, but swing_deg is {swing_deg}°.
    source: *policy
    examples:
      - {part: WPU-50-100-CR, one_direction: false, duty: [*out], expect: review}
      - {part: WPU-50-100-CR, one_direction: false, duty: [*out, *rest], expect: none}
      - {part: WPU-50-100-CR, one_direction: true, duty: [*out, *back], expect: review}
      - {part: WPU-50-100-CR, one_direction: true, duty: [*out], expect: none}
      - {part: WPU-50-100-CR, one_direction: true, swing_deg: 60, expect: review}

  - id: agree.running_time
    title: Running time against the duty
    when: {run_denies_duty: true}
    always: review
    value: continuous_run_min
    limit: shown_run_min
    unit: min
    message: The line gives continuous_run_min as {continuous_run_min} min, but the duty runs for {shown_run_min} min with no more than brief stops.
    remedy: Correct continuous_run_min or the duty.
    source: *policy
    examples:
      - &runs {part: SHF-25-100-2UH, continuous_run_min: 5, duty: [{<<: *out, time_s: 7200}, {<<: *rest, time_s: 7200}], expect: {status: review, limit: 120}}
      - {<<: *runs, continuous_run_min: 120, expect: none}
      - {<<: *runs, duty: [*out], expect: none}

  - id: agree.inertia
    title: Load inertia against the duty
    when: {inertia_denies_duty: true}
    always: review
    value: accelerating_torque_nm
    limit: peak_torque_nm
    unit: Nm
    message: >-
      The line gives load_inertia_kgm2 as {load_inertia_kgm2} kg·m², and changing its speed as fast as the duty does takes at least
      {accelerating_torque_nm} Nm. The duty's largest torque_nm is {peak_torque_nm} Nm.
    remedy: Put the torque that accelerates the load into the duty, or correct the inertia.
    source: *policy
    examples:
      # From 10 to -10 rpm in a second is 2.094 rad/s².
      - {part: WPU-50-100-CR, load_inertia_kgm2: 10, duty: [*out, *back], expect: {status: review, value: 20.94}}
      - {part: WPU-50-100-CR, load_inertia_kgm2: 9.5, duty: [*out, *back], expect: none}

  - id: agree.arm
    title: Lever arm against the mechanism
    asks_for: axial_arm_mm
    when: {arm_denies_mechanism: true}
    always: missing
    value: axial_arm_mm
    limit: mechanism.axial_arm_mm
    unit: mm
    message: The line gives axial_arm_mm as {axial_arm_mm} mm, but the mechanism's arm_mm puts the weight {mechanism.axial_arm_mm} mm from the axis. The longer arm was used.
    remedy: Leave axial_arm_mm out, or correct the mechanism.
    source: *policy
    examples:
      - &arm {part: WPU-50-100-CR, axial_arm_mm: 0, mechanism: {kind: robot_joint, mass_kg: 5, arm_mm: 600, incline_deg: 0, speed_rpm: 10, accel_time_s: 1, constant_time_s: 1, dwell_time_s: 1}, expect: missing}
      - {<<: *arm, axial_arm_mm: 600, expect: none}

  - id: agree.shock
    title: Counted shocks against the stop on the brake
    when: {shock_hides_stop: true}
    always: review
    message: >-
      The line gives shock_torque_nm as {shock_torque_nm} Nm, which may come any number of times, but its brake_torque_nm of
      {brake_torque_nm} Nm puts {braking_torque_nm} Nm on the gear, which may not. The {shock_count} shocks may be such stops.
    remedy: Give the torque of a stop on the brake as shock_torque_nm, and the number of such stops as shock_count.
    source: *policy
    examples:
      # Equal inertias share the brake's 300 Nm.
      - &stops {part: WPU-50-100-CR, brake_torque_nm: 3, motor_inertia_kgcm2: 1, load_inertia_kgm2: 1, shock_torque_nm: 50, shock_count: 1001, expect: review}
      - {<<: *stops, brake_torque_nm: 2, expect: none}
      - &planetary {<<: *stops, part: TQ-090-10, brake_torque_nm: 30, expect: review}
      - {<<: *planetary, shock_count: 1000, expect: none}
