# What the drive must supply, whoever makes the motor.
families: [worm]

quantities:
  # Efficiency rises with speed, so here the slower column is the safe one.
  slower_column_rpm: -step_up(-input_speed_rpm, -1800, -1500, -1200, -900, -600, -300, -100)
  starting_efficiency: gear_sets.starting_efficiency_pct / 100
  running_efficiency: efficiency(speed_rpm=slower_column_rpm).efficiency_pct / 100 if input_speed_rpm >= 100 else starting_efficiency
  output_power_kw: true_output_rpm * running_torque_nm / 9550
  warm_power_kw: >-
    input_power_kw if by_power_alone
    else max(output_power_kw / running_efficiency, input_power_kw if given(input_power_kw) else 0)
  cold_power_kw: output_power_kw / starting_efficiency
  # The housing takes one or two hours to reach its steady temperature.
  runs_cold: default(intermittent, starts_per_hour >= 10 or hours_per_day <= 2)
  motor_known: drive != "shaft" or given(motor_power_kw)
  breakaway_load_nm: max(running_torque_nm, start_torque_nm if given(start_torque_nm) else 0)
  breakaway_input_nm: breakaway_load_nm / (true_ratio * starting_efficiency) + sizes.no_load_torque_nm

rules:
  - id: worm.motor_power
    title: Power of the motor
    when: {drive: shaft}
    require: warm_power_kw <= motor_power_kw
    optional: [motor_power_kw]
    unit: kW
    limiting: false
    message: With warm oil the load takes {value} kW at the input, and the motor has {limit} kW.
    remedy: Use a larger motor, or a lower ratio, which is more efficient.
    source: {edition: worm-jp, page: "B-4, B-23 to B-25", section: "Power, torque and efficiency"}
    examples:
      - {part: BP120-60, input_speed_rpm: 1800, torque_nm: 350, motor_power_kw: 1.69, expect: {status: pass, value: 1.6863}}
      - {part: BP120-60, input_speed_rpm: 1800, torque_nm: 350, motor_power_kw: 1.68, expect: fail}
      - {part: BP120-60, input_speed_rpm: 1440, torque_nm: 350, motor_power_kw: 1.5, expect: {status: pass, value: 1.4141}}

  - id: worm.motor_power
    title: Power of the motor
    when: {drive: [motor, brake_motor], input_power_kw: given}
    require: input_power_kw <= motor_kw
    unit: kW
    limiting: false
    message: The load takes {value} kW at the input, and the unit's motor has {limit} kW.
    doubt: The catalog lists no motor for this size and ratio.
    remedy: Choose a size and ratio that is listed with a stronger motor.
    source: {edition: worm-jp, page: B-51, section: Capacity with motor}
    examples:
      - {part: BP120E-10, input_power_kw: 3.7, expect: pass}
      - {part: BP120E-10, input_power_kw: 3.8, expect: fail}
      - {part: BP120E-10, expect: none}

  - id: worm.part_load_efficiency
    title: Power taken at the input
    when: {drive: shaft}
    always: note
    message: The catalog's efficiencies hold at rated load with warm oil. At part load the fixed losses count for more.
    remedy: Leave a margin when sizing the motor, and give motor_power_kw to have it checked.
    source: {edition: worm-jp, page: B-23 to B-25, section: Efficiency}
    examples:
      - {part: BP120-60, expect: note}
      - {part: BP120E-60, expect: none}

  - id: worm.intermittent_duty
    title: Efficiency in short or intermittent runs
    when: {runs_cold: true, motor_known: false}
    always: note
    value: cold_power_kw
    unit: kW
    message: In short runs the oil stays cool and drags. At the starting efficiency the load takes {cold_power_kw} kW at the input.
    remedy: Size the motor on the starting efficiency, not on the running efficiency.
    source: {edition: worm-jp, page: "B-15 to B-18, B-26", section: Rated capacity and starting efficiency}
    examples:
      - {part: BP120-60, input_speed_rpm: 1800, torque_nm: 350, intermittent: true, expect: {status: note, value: 3.3217}}
      - {part: BP120-60, input_speed_rpm: 1800, torque_nm: 350, hours_per_day: 2, starts_per_hour: 1, expect: note}
      - {part: BP120-60, input_speed_rpm: 1800, torque_nm: 350, hours_per_day: 8, starts_per_hour: 1, expect: none}

  - id: worm.intermittent_duty
    title: Efficiency in short or intermittent runs
    when: {runs_cold: true, motor_known: true}
    require: cold_power_kw <= motor_kw
    unit: kW
    limiting: false
    otherwise: review
    message: In short runs the oil stays cool and drags. At the starting efficiency the load takes {value} kW, and the motor has {limit} kW.
    doubt: The catalog has no efficiency at this speed or no motor for this unit, so the power for short runs cannot be checked.
    remedy: Use a larger motor, or ask the maker what efficiency to expect in this duty.
    source: {edition: worm-jp, page: "B-15 to B-18, B-26, B-51", section: Rated capacity and starting efficiency}
    examples:
      - {part: BP120-60, input_speed_rpm: 1800, torque_nm: 350, intermittent: true, motor_power_kw: 3.33, expect: pass}
      - {part: BP120-60, input_speed_rpm: 1800, torque_nm: 350, intermittent: true, motor_power_kw: 3.32, expect: review}
      - {part: BP120E-60, input_speed_rpm: 1800, torque_nm: 350, intermittent: true, expect: {status: review, limit: 2.2}}

  - id: worm.starting_torque
    title: Torque needed to start
    require: breakaway_input_nm <= usable_motor_torque_nm
    optional: [motor_torque_nm]
    unit: Nm
    limiting: false
    otherwise: review
    message: Starting the load takes about {value} Nm at the input, no-load torque included, and the motor gives {limit} Nm.
    doubt: The catalog gives the no-load torque only up to size 175; for larger sizes the maker must be asked.
    remedy: Use a motor with more starting torque, or ask the maker.
    source: {edition: worm-jp, page: B-26, section: Starting efficiency and no-load input torque}
    examples:
      - {part: BP120-60, torque_nm: 350, motor_torque_nm: 18.2, expect: {status: pass, value: 18.113}}
      - {part: BP120-60, torque_nm: 350, motor_torque_nm: 18.1, expect: review}
      - {part: BP120-60, torque_nm: 350, start_torque_nm: 380, motor_torque_nm: 18.2, expect: review}
      - {part: B200-60, torque_nm: 350, motor_torque_nm: 100, expect: review}

  - id: worm.motor_overpower
    title: Motor stronger than the gear
    when: {drive: shaft, motor_power_kw: given}
    require: motor_power_kw <= rated_power_kw
    unit: kW
    limiting: false
    otherwise: note
    message: The motor's {value} kW is more than the {limit} kW that the gear is rated for, so a jam or an overload can harm the gear before the motor trips.
    remedy: Limit the current or fit a torque limiter.
    source: {edition: worm-jp, page: B-15 to B-18, section: Rated capacity}
    examples:
      - {part: BP120-60, input_speed_rpm: 1800, motor_power_kw: 2.3, expect: pass}
      - {part: BP120-60, input_speed_rpm: 1800, motor_power_kw: 3.7, expect: note}
