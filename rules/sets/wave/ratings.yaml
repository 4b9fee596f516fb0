# Torque, speed and the life of the elastic bearing. Each maker's files give the figures, and add sources and examples.
families: [wave]

defaults:
  life_exponent: 3
  has_overload_ratings: true
  is_hat_type: false

quantities:
  life_h: base_life_h * (life_torque_nm / average_torque_nm) ** life_exponent * life_input_rpm / average_input_rpm
  near_a_speed_or_life_limit: >-
    average_input_rpm <= allowed_average_rpm < average_output_rpm * (ratio + 1)
    or peak_input_rpm <= allowed_peak_rpm < peak_output_rpm * (ratio + 1)
    or life_h * ratio / (ratio + 1) < required_life_h <= life_h
  # What is allowed at every start neither ratchets nor buckles the gear, so it needs no figure for either.
  joint_torque_is_ordinary: joint_torque_nm <= start_stop_torque_nm
  weakest_joint_nm: min(output_flange_bears_nm, internal_gear_bears_nm, flex_gear_bears_nm)
  weakest_link_nm: min(allowed_stop_nm, weakest_joint_nm)

rules:
  - id: wave.average_torque
    title: Average torque
    require: average_torque_nm <= lasting_torque_nm
    unit: Nm
    message: The cubic mean torque of {value} Nm is above the permitted average of {limit} Nm.
    remedy: Choose a larger size, or soften the acceleration.
    source: &shared {edition: Gearproof, section: Strain wave gears}

  - id: wave.peak_torque
    title: Peak torque when starting and stopping
    require: peak_torque_nm <= start_stop_torque_nm
    unit: Nm
    message: The peak of {value} Nm is above the {limit} Nm allowed when starting and stopping.
    remedy: Lengthen the ramps, limit the motor's torque or choose a larger size.
    source: *shared

  - id: wave.shock_torque
    title: Emergency-stop torque
    require: shock_torque_nm <= allowed_shock_nm
    left_out_as: shock
    optional: [shock_torque_nm]
    unit: Nm
    message: A shock of {value} Nm is above the emergency-stop torque of {limit} Nm.
    remedy: Limit the braking torque, fit a torque limiter or choose a larger size.
    source: *shared

  - id: wave.average_speed
    title: Average input speed
    require: average_input_rpm <= allowed_average_rpm
    unit: rpm
    message: The input averages {value} rpm, and {limit} rpm is allowed.
    remedy: Choose a lower ratio, run more slowly or lengthen the pauses.
    source: *shared

  - id: wave.peak_speed
    title: Peak input speed
    require: peak_input_rpm <= allowed_peak_rpm
    unit: rpm
    message: The input reaches {value} rpm, and {limit} rpm is allowed.
    remedy: Choose a lower ratio or a smaller size, or lower the top speed.
    also:
      - require: shock_input_rpm <= allowed_peak_rpm
        otherwise: fail
        message: At the shock the input turns at {shock_input_rpm} rpm, and {limit} rpm is allowed.
        remedy: Choose a lower ratio, or lower the top speed.
    source: *shared

  - id: wave.life
    title: Life of the elastic bearing
    require: life_h >= required_life_h
    unit: h
    message: The elastic bearing lasts {value} h of the {limit} h required.
    remedy: Lower the torque, or choose a larger size.
    source: *shared

  - id: wave.ratcheting
    title: Ratcheting torque
    when: {has_overload_ratings: true}
    require: joint_torque_nm <= (start_stop_torque_nm if not known(overloads.ratcheting_nm) and joint_torque_is_ordinary else overloads.ratcheting_nm)
    unit: Nm
    message: At {value} Nm the teeth can jump, since ratcheting begins at {limit} Nm.
    remedy: Limit the torque or choose a larger size. Do not run a reducer that has ratcheted.
    source: *shared

  - id: wave.buckling
    title: Buckling torque
    when: {has_overload_ratings: true}
    require: joint_torque_nm <= (start_stop_torque_nm if not known(overloads.buckling_nm) and joint_torque_is_ordinary else overloads.buckling_nm)
    unit: Nm
    message: At {value} Nm the flex gear can buckle, since it bears only {limit} Nm.
    remedy: Limit the torque or choose a larger size.
    source: *shared

  - id: wave.direction
    title: Ratio and direction of rotation
    always: note
    value: reduction
    message: >-
      The input turns {reduction} times for one turn of the output. With the flex gear as output the ratio is R and the
      direction reverses; with the internal gear as output it is R + 1 and the direction is the same.
    remedy: Set the drive's gear factor to match, and give output_member if the internal gear drives the load.
    source: *shared

  - id: wave.output_member
    title: Which gear drives the load
    when: {is_hat_type: true, output_member: absent, duty: given, required_life_h: given, near_a_speed_or_life_limit: true}
    always: note
    message: >-
      The flex gear was taken as the output. A hat type often drives the load with its internal gear, and at R + 1 this
      line's speed or life is not assured.
    remedy: Give output_member.
    source: *shared
