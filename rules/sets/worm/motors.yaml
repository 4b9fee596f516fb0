# Units with the maker's motor (E) or brake motor (B). The gear is the standard one, so every other rule applies too.
families: [worm]

quantities:
  motor_kw: motor_power_kw if drive == "shaft" else default(motor_power_kw, standard_motors.power_kw)
  mains_hz: default(supply_hz, 50 if input_speed_rpm <= 1500 else 60)
  # The slowest rated speed in the range, and the synchronous speed of four poles.
  slowest_mains_rpm: motor_supplies(motor_kw=0.2, supply_v=200).speed_rpm
  synchronous_rpm: 30 * mains_hz
  motor_load_nm: max(equivalent_torque_nm, running_torque_nm)
  motor_overpowers: drive != "shaft" and listed(motor_ratings.overpowers) and motor_ratings.overpowers
  # The worm's friction is given no credit, and a new brake has about 70% of its rated torque.
  holding_input_nm: sizing_torque_nm / true_ratio
  new_brake_nm: 0.7 * brakes.torque_nm

rules:
  - id: worm.gearmotor_torque
    title: Output torque with the maker's motor
    when: {drive: [motor, brake_motor]}
    require: motor_load_nm <= motor_ratings.torque_nm
    unit: Nm
    message: The load is {value} Nm, above the {limit} Nm that this unit gives with {motor_kw} kW at {mains_hz} Hz.
    doubt: The catalog prints no torque for this size and ratio with this motor and frequency. The motor is an option, or is not offered.
    remedy: Choose a size and ratio that is listed with a strong enough motor, or ask the maker.
    source: {edition: worm-jp, page: B-51, section: Capacity with motor}
    examples:
      - {part: BP120E-60, input_speed_rpm: 1750, torque_nm: 456, hours_per_day: 8, starts_per_hour: 1, load_class: uniform, expect: {status: pass, limit: 456}}
      - {part: BP120B-60, input_speed_rpm: 1750, torque_nm: 457, hours_per_day: 8, starts_per_hour: 1, load_class: uniform, expect: fail}
      - {part: BP120E-60, input_speed_rpm: 1750, torque_nm: 457, hours_per_day: 1, starts_per_hour: 1, load_class: uniform, expect: fail}
      - {part: BP135E-60, input_speed_rpm: 1450, torque_nm: 750, hours_per_day: 8, starts_per_hour: 1, load_class: uniform, expect: {status: fail, limit: 697}}
      - {part: BP120E-30, motor_power_kw: 2.2, input_speed_rpm: 1450, torque_nm: 100, hours_per_day: 8, starts_per_hour: 1, load_class: uniform, expect: review}
      - {part: B60E-60, input_speed_rpm: 1450, torque_nm: 10, hours_per_day: 8, starts_per_hour: 1, load_class: uniform, expect: review}
      - {part: BP120-60, expect: none}

  - id: worm.motor_overpower
    title: Motor stronger than the gear
    when: {drive: [motor, brake_motor]}
    require: not motor_overpowers
    otherwise: note
    message: At {mains_hz} Hz the {motor_kw} kW motor can give more torque than the gear allows, so the motor's own protection does not guard the gear.
    passed: The catalog does not list this motor as too strong for the gear.
    remedy: Keep the load within the listed torque with a current limit or a torque limiter.
    source: {edition: worm-jp, page: B-51, section: Capacity with motor}
    examples:
      - {part: BP120E-60, input_speed_rpm: 1450, expect: note}
      - {part: BP120E-60, input_speed_rpm: 1750, expect: pass}
      - {part: K155B-50, input_speed_rpm: 1750, expect: note}

  - id: worm.motor_speed
    title: Speed of the maker's motor
    when: {drive: [motor, brake_motor]}
    require: slowest_mains_rpm <= input_speed_rpm <= synchronous_rpm
    unit: rpm
    limiting: false
    otherwise: review
    message: The four-pole motor does not turn at {value} rpm on {mains_hz} Hz mains, and the catalog does not rate it on an inverter.
    passed: "{value} rpm is a speed of the four-pole motor on {mains_hz} Hz mains."
    doubt: The motors are rated for 50 and 60 Hz only.
    remedy: Give the motor's rated speed, or ask the maker about inverter drive.
    source: {edition: worm-jp, page: B-11, section: Motor specifications}
    examples:
      - {part: BP120E-60, input_speed_rpm: 1410, expect: pass}
      - {part: BP120E-60, input_speed_rpm: 1409, expect: review}
      - {part: BP120E-60, input_speed_rpm: 1750, supply_hz: 60, expect: pass}
      - {part: BP120E-60, input_speed_rpm: 1750, supply_hz: 50, expect: review}

  - id: worm.motor_supply
    title: Mains voltage of the maker's motor
    when: {drive: [motor, brake_motor]}
    require: listed(motor_supplies.current_a)
    optional: [supply_v]
    otherwise: review
    message: The standard motor is not wound for {supply_v} V at {mains_hz} Hz. It takes 200 V at 50 Hz, and 200 or 220 V at 60 Hz (230 V too from 0.75 kW).
    passed: The standard motor is wound for {supply_v} V at {mains_hz} Hz.
    remedy: Ask the maker for a motor for this supply.
    source: {edition: worm-jp, page: B-11, section: Motor specifications}
    examples:
      - {part: BP120E-60, supply_hz: 60, supply_v: 230, expect: pass}
      - {part: B50E-60, supply_hz: 60, supply_v: 230, expect: review}
      - {part: BP120E-60, supply_hz: 50, supply_v: 400, expect: review}

  - id: worm.brake_torque
    title: Holding torque of the brake motor
    when: {drive: brake_motor, holds_load: true}
    require: holding_input_nm <= new_brake_nm
    unit: Nm
    message: Holding the load takes {value} Nm at the input, and the brake gives {limit} Nm until it is bedded in.
    remedy: Choose a larger brake motor or a higher ratio, or fit a separate brake.
    source: {edition: worm-jp, page: B-11, section: Brake data}
    examples:
      - {part: BP120B-60, holds_load: true, torque_nm: 966, expect: {status: pass, value: 16.1, limit: 16.1}}
      - {part: BP120B-60, holds_load: true, torque_nm: 967, expect: fail}
      - {part: BP120B-60, holds_load: false, torque_nm: 967, expect: none}

  - id: worm.brake_life
    title: Mechanical life of the brake
    when: {drive: brake_motor}
    require: brake_operations <= 2000000
    optional: [brake_operations]
    message: The brake must work {value} times, and its mechanical life is {limit}.
    remedy: Plan to replace the brake, or stop less often.
    source: {edition: worm-jp, page: B-11, section: Motor specifications}
    examples:
      - {part: BP120B-60, brake_operations: 2000000, expect: pass}
      - {part: BP120B-60, brake_operations: 2000001, expect: fail}

  - id: worm.brake_wiring
    title: Wiring of the brake
    when: {drive: brake_motor}
    always: note
    message: The spring-applied brake is open (IP20) and comes wired to switch with the motor, which gives the longest coasting time. Its coil takes 90 to 99 V DC; the 5.5 kW brake has a supply unit of its own.
    remedy: Switch the brake separately for a shorter stop, with a supply that gives the coil its rated voltage after the rectifier. It is released by hand with three screws.
    source: {edition: worm-jp, page: "B-11, B-13", section: Brake data and terminal connections}
    examples:
      - {part: BP120B-60, expect: note}
      - {part: BP120E-60, expect: none}

  - id: worm.motor_changes
    title: Motor and coupling may change
    when: {drive: [motor, brake_motor]}
    always: note
    message: The maker may change the motor and its coupling between orders. The standard motor is fan-cooled, with IP42 to IP44 by size.
    remedy: Confirm the motor's data, terminal box and dimensions with each order.
    source: {edition: worm-jp, page: "B-11, B-13, B-64", section: Motor specifications and construction}
    examples:
      - {part: BP120E-60, expect: note}
      - {part: BP120-60, expect: none}
