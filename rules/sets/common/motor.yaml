# The motor is a load too: it can put its whole torque on a blocked output.
families: [common]

# What a family tells the shared rules. A figure that it leaves out makes the rules that need it answer `review`.
defaults:
  reduction: ratio
  start_stop_torque_nm: no_figure
  emergency_torque_nm: no_figure
  motor_overload_nm: emergency_torque_nm if known(emergency_torque_nm) or stalled_output_nm > start_stop_torque_nm else start_stop_torque_nm
  stalled_output_nm: usable_motor_torque_nm * reduction
  needed_motor_torque_nm: no_figure
  motor_torque_is_known: motor_torque_stated

quantities:
  motor_torque_stated: given(motor_torque_nm) or given(motor_torque_limit_nm)
  usable_motor_torque_nm: >-
    motor_torque_nm if not given(motor_torque_limit_nm)
    else min(motor_torque_nm, motor_torque_limit_nm) if given(motor_torque_nm) else motor_torque_limit_nm

rules:
  - id: motor.overload
    title: Motor against a blocked output
    when: {motor_torque_is_known: true}
    require: stalled_output_nm <= motor_overload_nm
    otherwise: review
    unit: Nm
    limiting: false
    message: In a collision or a jam the motor can put {value} Nm on the reducer, which is rated for {limit} Nm in an emergency.
    passed: The motor can put at most {value} Nm on a blocked output, and the reducer bears {limit} Nm.
    doubt: The motor can put {value} Nm on a blocked output, and the catalog has no sound emergency-stop torque for this part. A lower motor_torque_limit_nm may settle it.
    remedy: Set a lower torque limit in the drive and give it as motor_torque_limit_nm, or fit a torque limiter.
    source: {edition: Gearproof, section: Motor and brake}
    examples:
      - {part: WPU-50-100-CR, motor_torque_nm: 1.91, expect: {status: pass, value: 191, limit: 191}}
      - {part: WPU-50-100-CR, motor_torque_nm: 1.92, expect: review}
      - {part: WPU-50-100-CR, motor_torque_nm: 10, motor_torque_limit_nm: 1, expect: {status: pass, value: 100}}
      - {part: CSF-40-120-2UH, motor_torque_limit_nm: 10, expect: {status: review, value: 1200, limit: 1180}}
      - {part: WPG-50-100-CR, motor_torque_nm: 0.9, expect: pass}
      - {part: WPG-50-100-CR, motor_torque_nm: 1.5, expect: review}
      - {part: WPU-50-100-CR, expect: none}

  # A limit that the load itself exceeds would settle the rule above on paper only.
  - id: motor.limit_drives_load
    title: Torque limit against the load
    when: {motor_torque_limit_nm: given}
    require: needed_motor_torque_nm <= motor_torque_limit_nm
    unit: Nm
    limiting: false
    message: The load needs at least {value} Nm at the input, and motor_torque_limit_nm allows the motor only {limit} Nm.
    passed: The limit of {limit} Nm leaves the {value} Nm that the load needs at the least.
    remedy: Raise the limit, or choose a higher ratio.
    source: {edition: Gearproof, section: Motor and brake}
    examples:
      - {part: WPU-50-100-CR, motor_torque_limit_nm: 0.4, duty: &loaded [{time_s: 1, speed_rpm: 10, torque_nm: 40}], expect: {status: pass, value: 0.4}}
      - {part: WPU-50-100-CR, motor_torque_limit_nm: 0.39, duty: *loaded, expect: fail}
      - {part: WPU-50-100-CR, motor_torque_limit_nm: 0.5, efficiency_pct: 70, duty: *loaded, expect: {status: fail, value: 0.5714}}
