# A brake on the motor must hold the load, and what it does in an emergency stop goes through the gear.
families: [common]

defaults:
  braked: brake if given(brake) else given(brake_torque_nm)
  # The torque that is surely there at rest, and the most that may be.
  standstill_torque_nm: no_figure
  held_torque_nm: standstill_torque_nm
  # How long the load stays above the brake's torque.
  beyond_brake_s: "0"
  # The share of the load's torque that reaches the input when the load drives.
  back_efficiency: "1"
  allowed_stop_nm: emergency_torque_nm if known(emergency_torque_nm) or stop_torque_bound_nm > start_stop_torque_nm else start_stop_torque_nm
  # Whether the catalog rates an emergency stop, so that more than the limit is a failure and no question.
  stop_is_rated: known(emergency_torque_nm)
  weakest_link_nm: allowed_stop_nm
  # Whatever the inertias are.
  stop_torque_bound_nm: braking_torque_nm if stop_is_derived else max(brake_at_output_nm / back_efficiency, falling_load_nm)

quantities:
  holding: given(holds_load) and holds_load
  brake_at_output_nm: brake_torque_nm * reduction
  falling_load_nm: held_torque_nm if holding else 0
  rotor_at_output_kgm2: motor_inertia_kgcm2 / 10000 * reduction ** 2
  stop_is_derived: given(brake_torque_nm) and given(motor_inertia_kgcm2) and load_inertia_stated
  # Rotor and load slow down together, so the gear carries the load's share of the brake's torque, and a load that is being lowered.
  braking_torque_nm: >-
    (brake_at_output_nm * driven_inertia_kgm2 + falling_load_nm * rotor_at_output_kgm2)
    / (back_efficiency * driven_inertia_kgm2 + rotor_at_output_kgm2)
  brake_disowned: given(brake_torque_nm) and given(brake) and not brake

rules:
  - id: brake.holds_load
    title: Brake against the load at rest
    when: {holding: true, brake_torque_nm: given}
    require: standstill_torque_nm <= brake_at_output_nm
    unit: Nm
    limiting: false
    message: The load pulls with {value} Nm at rest, and the brake of {brake_torque_nm} Nm holds only {limit} Nm at the output.
    passed: The brake holds {limit} Nm at the output, without help from the gear's friction. The load pulls with up to {held_torque_nm} Nm.
    remedy: Choose a stronger brake or a higher ratio.
    also:
      - require: held_torque_nm <= brake_at_output_nm
        otherwise: review
        message: The brake holds {limit} Nm at the output, less than the {held_torque_nm} Nm of the moving load. It may not hold after a stop in mid-move.
        remedy: Work out the load's weight in its worst position, and choose a brake that holds it.
      - require: beyond_brake_s < 1
        otherwise: review
        message: >-
          The brake holds {limit} Nm at the output, and the moving load stays above that for a second or more. Gearproof takes so long
          a spell for weight and not for acceleration, so the brake may not hold after a stop in mid-move.
        remedy: Work out the load's weight in its worst position, and choose a brake that holds it.
    source: &policy {edition: Gearproof, section: Motor and brake}
    examples:
      - &holds {part: WPU-50-100-CR, holds_load: true, brake_torque_nm: 0.4, duty: [&lift {time_s: 1, speed_rpm: 10, torque_nm: 40}, {<<: *lift, speed_rpm: 0}], expect: {status: pass, value: 40, limit: 40}}
      - {<<: *holds, brake_torque_nm: 0.39, expect: fail}
      - {<<: *holds, brake_torque_nm: 0.39, duty: [*lift], expect: review}
      - {<<: *holds, duty: [{<<: *lift, torque_nm: 45}, &light {<<: *lift, time_s: 9, torque_nm: 5}], expect: review}
      - {<<: *holds, duty: [{<<: *lift, torque_nm: 45, time_s: 0.9}, *light], expect: pass}
      - {<<: *holds, holds_load: false, expect: none}
      - {part: BP120-60, holds_load: true, torque_nm: 300, brake_torque_nm: 4.9, expect: {status: fail, value: 300, limit: 294}}

  - &stop
    id: brake.emergency_stop
    title: Emergency stop on the brake
    when: {stop_is_derived: true, stop_is_rated: true}
    require: braking_torque_nm <= allowed_stop_nm
    unit: Nm
    left_out_as: shock
    message: A stop on the brake of {brake_torque_nm} Nm puts {value} Nm on the gear, and {limit} Nm is allowed.
    passed: A stop on the brake puts {value} Nm on the gear, and {limit} Nm is allowed.
    doubt: A stop on the brake puts {value} Nm on the gear, and the catalog has no sound emergency-stop torque for this part.
    remedy: Choose a weaker brake or a larger size, or lower the load's inertia.
    source: *policy
    examples:
      # The rotor's 1 kg·cm² is 1 kg·m² at the output, so the load's share of 300 Nm is 1 / 2 or 3 / 4.
      - &stops {part: WPU-50-100-CR, brake_torque_nm: 3, motor_inertia_kgcm2: 1, load_inertia_kgm2: 1, expect: {status: pass, value: 150, limit: 191}}
      - {<<: *stops, load_inertia_kgm2: 3, expect: {status: fail, value: 225}}
      - {<<: *stops, holds_load: true, duty: [*lift], expect: {status: pass, value: 170}}

  - <<: *stop
    when: {stop_is_derived: true, stop_is_rated: false}
    otherwise: review
    message: A stop on the brake of {brake_torque_nm} Nm puts {value} Nm on the gear. The catalog rates no more than {limit} Nm.
    examples:
      - {<<: *stops, part: WPG-50-100-CR, brake_torque_nm: 1, expect: {status: pass, value: 50}}
      - {<<: *stops, part: WPG-50-100-CR, expect: review}

  - id: brake.inertias
    title: Inertias for the emergency stop
    asks_for: [motor_inertia_kgcm2, load_inertia_kgm2]
    when: {brake_torque_nm: given, stop_is_derived: false}
    require: known(weakest_link_nm) and stop_torque_bound_nm <= weakest_link_nm
    otherwise: missing
    value: stop_torque_bound_nm
    limit: weakest_link_nm
    unit: Nm
    limiting: false
    message: The brake of {brake_torque_nm} Nm may overload the reducer in an emergency stop. How much of its torque goes through the gear depends on the inertias.
    passed: Whatever the inertias are, a stop on the brake puts at most {value} Nm on the reducer, which bears {limit} Nm.
    remedy: Give motor_inertia_kgcm2 and load_inertia_kgm2.
    source: *policy
    examples:
      - {part: WPU-50-100-CR, brake_torque_nm: 1.91, expect: {status: pass, limit: 191}}
      - {part: WPU-50-100-CR, brake_torque_nm: 1.92, load_inertia_kgm2: 1, expect: missing}
      - {part: WPC-50-100-CR, brake_torque_nm: 1.3, expect: {status: missing, limit: 126}}
      - {<<: *stops, expect: none}

  - id: agree.brake
    title: Brake and its torque
    asks_for: [brake, brake_torque_nm]
    when: {brake_disowned: true}
    always: missing
    message: The line gives brake as false, but brake_torque_nm is {brake_torque_nm} Nm.
    remedy: Correct one of the two.
    source: {edition: Gearproof, section: Inputs that must agree}
    examples:
      - {part: BP120-60, brake: false, brake_torque_nm: 5, expect: missing}
      - {part: BP120-60, brake: true, brake_torque_nm: 5, expect: none}
