# What a worm unit tells the shared rules on motor and brake, and whether its motor can start the load.
families: [worm]

quantities:
  reduction: true_ratio
  braked: brake if given(brake) else drive == "brake_motor" or given(brake_torque_nm)
  standstill_torque_nm: running_torque_nm
  needed_motor_torque_nm: breakaway_load_nm / (true_ratio * starting_efficiency) + (sizes.no_load_torque_nm if known(sizes.no_load_torque_nm) else 0)
  # Where the catalog has no no-load torque, Gearproof allows 1 Nm for each 100 mm of centre distance: twice the listed ones.
  no_load_allowance_nm: 0 if known(sizes.no_load_torque_nm) else size / 100
  motor_torque_is_known: motor_torque_stated or (given(motor_power_kw) and drive == "shaft")
  stalled_output_nm: (usable_motor_torque_nm if motor_torque_stated else nameplate_torque_nm) * true_ratio * starting_efficiency
  # The catalog rates no overload, yet a motor must have torque to spare. Twice the rating is Gearproof's own threshold.
  motor_overload_nm: 2 * rated_torque_nm
  # A worm that is driven backwards loses as much power as it does forwards. At 50% and below it locks.
  back_efficiency: max(2 - 1 / running_efficiency, 0)
  allowed_stop_nm: rated_torque_nm / shock_factor
  stop_is_rated: false
  # A worm that locks has no bound on a stop, so without the inertias the brake is judged as the motor is.
  stop_torque_bound_nm: braking_torque_nm if stop_is_derived else brake_at_output_nm
  weakest_link_nm: motor_overload_nm
  nameplate_torque_nm: 9550 * motor_kw / input_speed_rpm
  motor_has_power: given(motor_power_kw) or (drive != "shaft" and listed(standard_motors.power_kw))
  # The catalog gives no starting torque for a motor. An induction motor has about twice its rated torque.
  likely_starting_nm: 2 * nameplate_torque_nm

rules:
  - adds_to: motor.overload
    message: In a jam the motor can put {value} Nm on the gear, which is rated for {rated_torque_nm} Nm and for no overload. The limit of {limit} Nm is Gearproof's own.
    passed: In a jam the motor can put {value} Nm on the gear, which is rated for {rated_torque_nm} Nm and for no overload. The limit of {limit} Nm is Gearproof's own.
    doubt: The catalog has no sure torque rating for this size and ratio at {column_rpm} rpm.
    examples:
      # 60 x 33.1% at the start, against twice 478 Nm.
      - {part: BP120-60, input_speed_rpm: 1800, motor_torque_nm: 48, expect: {status: pass, limit: 956}}
      - {part: BP120-60, input_speed_rpm: 1800, motor_torque_nm: 49, expect: review}
      - {part: BP120-60, input_speed_rpm: 1800, motor_power_kw: 11, expect: review}

  - adds_to: brake.inertias
    passed: >-
      The brake's torque comes to {value} Nm at the output, within Gearproof's own limit of twice the gear's rating. Give
      motor_inertia_kgcm2 and load_inertia_kgm2 to have the stop itself checked.
    examples:
      - &braked {part: BP120-60, input_speed_rpm: 1800, brake_torque_nm: 15.9, expect: {status: pass, limit: 956}}
      - {<<: *braked, brake_torque_nm: 16, expect: missing}

  - adds_to: motor.limit_drives_load
    also:
      - require: needed_motor_torque_nm + no_load_allowance_nm <= motor_torque_limit_nm or needed_motor_torque_nm > motor_torque_limit_nm
        otherwise: review
        message: &thin The catalog gives no no-load torque for this size, and less than {no_load_allowance_nm} Nm is left for it.
        remedy: &ask Ask the maker for the no-load torque, or leave the motor more to spare.
    examples:
      - {part: B200-60, input_speed_rpm: 1800, torque_nm: 0, motor_torque_limit_nm: 2, expect: pass}
      - {part: B200-60, input_speed_rpm: 1800, torque_nm: 0, motor_torque_limit_nm: 1.9, expect: review}

  - id: motor.can_start
    title: Motor against the starting load
    when: {motor_has_power: true, motor_torque_nm: absent}
    require: needed_motor_torque_nm <= likely_starting_nm
    otherwise: review
    unit: Nm
    limiting: false
    message: Starting the load takes about {value} Nm at the input. A motor of {motor_kw} kW starts with about {limit} Nm, which is Gearproof's estimate of twice its rated torque.
    passed: Starting the load takes about {value} Nm at the input. A motor of {motor_kw} kW starts with about {limit} Nm, which is Gearproof's estimate of twice its rated torque.
    remedy: Give the motor's starting torque as motor_torque_nm, or choose a stronger motor.
    also:
      - require: needed_motor_torque_nm + no_load_allowance_nm <= likely_starting_nm or needed_motor_torque_nm > likely_starting_nm
        otherwise: review
        message: *thin
        remedy: *ask
    source: {edition: Gearproof, section: Motor and brake}
    examples:
      # Twice 9550 x 0.2 / 1800 is 2.12 Nm.
      - {part: B200-60, input_speed_rpm: 1800, torque_nm: 0, motor_power_kw: 0.2, expect: pass}
      - {part: B200-60, input_speed_rpm: 1800, torque_nm: 0, motor_power_kw: 0.18, expect: review}
      - &starts {part: BP120-60, input_speed_rpm: 1800, torque_nm: 350, motor_power_kw: 1.71, expect: {status: pass, value: 18.113, limit: 18.145}}
      - {<<: *starts, motor_power_kw: 1.7, expect: review}
      - {<<: *starts, motor_torque_nm: 20, expect: none}
      - {part: BP120E-60, input_speed_rpm: 1800, torque_nm: 350, start_torque_nm: 470, expect: review}
