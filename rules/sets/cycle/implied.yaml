# What one input implies is required.
families: [cycle]

defaults:
  back_driving_nm: no_figure
  # Whether the family's own rules judge a load that no brake holds.
  checks_self_locking: false

quantities:
  standstill_torque_nm: at_rest(duty.torque_nm)
  # A stop in mid-move leaves the running load on the brake.
  held_torque_nm: max(standstill_torque_nm, average_torque_nm)
  beyond_brake_s: longest_spell(duty.torque_nm, above=brake_at_output_nm, pause_s=0.1, recovery=4)
  # Without a figure, 1% of the permitted average torque keeps the noise of a log from raising the question.
  friction_holds_nm: back_driving_nm if known(back_driving_nm) else lasting_torque_nm / 100 if known(lasting_torque_nm) else 0
  may_run_back: given(duty) and standstill_torque_nm > friction_holds_nm
  bearing_loads_stated: stated(duty.radial_n) or stated(duty.axial_n) or stated(duty.moment_nm) or given(mechanism.carried)
  radial_arm_is_idle: given(duty) and given(radial_arm_mm) and radial_arm_mm > 0 and not stated(duty.radial_n)
  axial_arm_is_idle: given(duty) and given(axial_arm_mm) and axial_arm_mm > 0 and not stated(duty.axial_n)
  an_arm_is_idle: radial_arm_is_idle or axial_arm_is_idle
  shock_is_described: >-
    shock_count > 0 if given(shock_count) else given(shock_time_s) or given(shock_speed_rpm)

rules:
  - id: implied.holds_load
    title: Torque at standstill
    asks_for: holds_load
    when: {holds_load: absent, may_run_back: true}
    always: missing
    value: standstill_torque_nm
    unit: Nm
    message: The duty has {standstill_torque_nm} Nm at standstill, which can drive the reducer backwards. The line does not say whether that torque remains with the motor off.
    remedy: Give holds_load. It is true for a weight or a spring, which then needs a brake, and false if the torque ends with the motor's.
    source: &policy {edition: Gearproof, section: Inputs that others imply}
    examples:
      - &rests {part: WPU-50-100-CR, duty: [&move {time_s: 1, speed_rpm: 10, torque_nm: 20}, {time_s: 1, speed_rpm: 0, torque_nm: 4.3}], expect: {status: missing, value: 4.3}}
      - {<<: *rests, duty: [*move, {time_s: 1, speed_rpm: 0, torque_nm: 4.2}], expect: none}
      - {<<: *rests, holds_load: false, expect: none}
      - {<<: *rests, part: WPG-50-100-CR, expect: missing}

  - id: implied.brake
    title: Holding a load with the motor off
    when: {checks_self_locking: false, holding: true}
    require: braked
    message: The load would drive the output backwards, and no brake holds it.
    passed: A brake holds the load.
    remedy: Fit a holding brake, and give brake or brake_torque_nm.
    source: *policy
    examples:
      - {part: TQ-090-10, holds_load: true, expect: fail}
      - {part: TQ-090-10, holds_load: true, brake_torque_nm: 5, expect: pass}
      - {part: WPU-50-100-CR, holds_load: true, expect: none}

  - id: implied.forces
    title: Lever arms without forces
    asks_for: duty
    when: {an_arm_is_idle: true}
    require: not radial_arm_is_idle
    otherwise: missing
    message: The line gives radial_arm_mm as {radial_arm_mm} mm, but the duty gives no radial_n, so the bearing is not checked for it.
    remedy: Give the force in every segment, with 0 where there is none. If there is no such force, set its arm to 0.
    also:
      - require: not axial_arm_is_idle
        otherwise: missing
        message: The line gives axial_arm_mm as {axial_arm_mm} mm, but the duty gives no axial_n, so the bearing is not checked for it.
    source: *policy
    examples:
      - {part: WPU-50-100-CR, radial_arm_mm: 200, duty: [*move], expect: missing}
      - {part: CSF-25-100-2UH, radial_arm_mm: 20, axial_arm_mm: 50, duty: [{<<: *move, radial_n: 100}], expect: missing}
      - {part: CSF-25-100-2UH, radial_arm_mm: 20, axial_arm_mm: 0, duty: [{<<: *move, radial_n: 100}], expect: none}
      - {part: CSF-25-100-2UH, radial_arm_mm: 20, duty: [{<<: *move, radial_n: 0}], expect: none}

  - id: implied.shock_torque
    title: Shock without a torque
    asks_for: shock_torque_nm
    when: {shock_is_described: true, shock_torque_nm: absent, stop_is_derived: false}
    always: missing
    message: The line gives the number, duration or speed of a shock, and not its torque.
    remedy: Give shock_torque_nm.
    source: *policy
    examples:
      - {part: WPU-50-100-CR, shock_time_s: 0.1, expect: missing}
      - {part: WPU-50-100-CR, shock_time_s: 0.1, shock_torque_nm: 50, expect: none}
      - {part: WPU-50-100-CR, shock_count: 0, expect: none}

  - id: bearing.loads
    title: Loads on the output bearing
    asks_for: duty
    when: {duty: given, bearing_loads_stated: false}
    always: not_checked
    left_out_as: bearing loads
    message: The duty gives no force or moment on the output, so the output bearing was not checked.
    remedy: Give radial_n, axial_n or moment_nm in every segment. Give 0 if other bearings carry the load.
    source: *policy
    examples:
      - {part: WPU-50-100-CR, duty: [*move], expect: not_checked}
      - {part: WPU-50-100-CR, duty: [{<<: *move, radial_n: 0}], expect: none}
