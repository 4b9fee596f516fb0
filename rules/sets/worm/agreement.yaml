# Inputs about the same thing must agree. The tolerances are Gearproof's own.
families: [worm]

quantities:
  mounting_tilt_deg: (0 if output_axis == "vertical" else 90) if mounting in ["standard", "inverted"] else no_figure
  direction_denies_mechanism: given(one_direction) and one_direction and given(mechanism.returns) and mechanism.returns
  offset_is_off_the_shaft: given(overhung_offset_mm) and overhung_offset_mm > half_shaft_end_mm
  shaft_end_mm: 2 * half_shaft_end_mm
  # The oil takes an hour or two to warm up.
  runs_are_short: given(starts_per_hour) and given(hours_per_day) and (starts_per_hour >= 10 or hours_per_day < 1)
  oil_is_beyond_room: given(oil_l) and known(oil_fill_l) and oil_l > 2 * oil_fill_l
  housing_is_colder: given(housing_temperature_c) and given(ambient_c) and housing_temperature_c < ambient_c
  torque_denies_power: >-
    given(motor_torque_nm) and given(motor_power_kw) and given(input_speed_rpm) and 1.1 * motor_torque_nm < nameplate_torque_nm
  power_denies_torque: >-
    given(input_power_kw) and given(torque_nm) and given(input_speed_rpm) and 1.1 * input_power_kw < output_power_kw
  move_h: mechanism.move_s / 3600
  hours_deny_mechanism: given(hours_per_day) and given(mechanism.move_s) and 1.1 * hours_per_day < min(move_h, 24)
  load_momentum_nms: load_inertia_kgm2 * true_output_rpm * pi / 30
  # A motor on the mains is up to speed in about half a second.
  quick_start_nm: running_torque_nm + load_momentum_nms / 0.5
  inertia_is_heavy: given(load_inertia_kgm2) and service_factor * quick_start_nm > rated_torque_nm
  # With brake_torque_nm, the rules on the brake judge the stop.
  stop_is_unknown: braked and not given(brake_torque_nm) and not given(stop_torque_nm)
  inertia_denies_start: >-
    given(load_inertia_kgm2) and given(start_torque_nm) and given(input_speed_rpm) and load_momentum_nms > 60 * start_torque_nm

rules:
  - id: agree.overhung_offset
    title: Offset against the shaft's length
    when: {offset_is_off_the_shaft: true}
    always: review
    value: overhung_offset_mm
    limit: half_shaft_end_mm
    unit: mm
    message: >-
      The line gives overhung_offset_mm as {overhung_offset_mm} mm, but the shaft end that the catalog rates is {shaft_end_mm} mm long, so its tip is only
      {half_shaft_end_mm} mm from its middle.
    remedy: Measure the offset from the middle of the shaft end. For a load beyond the tip, add a bearing or ask the maker.
    source: &policy {edition: Gearproof, section: Inputs that must agree}
    examples:
      - {part: BP120-60, overhung_offset_mm: 42.6, expect: {status: review, limit: 42.5}}
      - {part: BP120-60, overhung_offset_mm: 42.5, expect: none}
      - {part: AOW120-60, overhung_offset_mm: 500, expect: review}

  - id: agree.direction
    title: Direction against the mechanism
    when: {direction_denies_mechanism: true}
    always: review
    message: The line gives one_direction as true, but this kind of mechanism goes out and back.
    remedy: Leave one_direction out.
    source: *policy
    examples:
      - &hoist {part: BP120-60, one_direction: true, mechanism: {kind: hoist, mass_kg: 100, diameter_mm: 200, speed_m_s: 0.3, efficiency_pct: 95, accel_time_s: 1, constant_time_s: 8, dwell_time_s: 900}, expect: review}
      - {<<: *hoist, one_direction: false, expect: none}

  - id: agree.running_time
    title: Length of the runs
    when: {intermittent: given, runs_are_short: true}
    require: intermittent
    otherwise: review
    message: The line gives intermittent as false, but with starts_per_hour at {starts_per_hour} and hours_per_day at {hours_per_day} the runs are too short for the oil to warm up.
    passed: The runs are short, as the line says.
    remedy: Leave intermittent out, or correct the other two.
    source: *policy
    examples:
      - {part: BP120-60, intermittent: false, starts_per_hour: 1, hours_per_day: 0.5, expect: review}
      - {part: BP120-60, intermittent: false, starts_per_hour: 1, hours_per_day: 8, expect: none}

  - id: agree.oil
    title: Oil against the room for it
    when: {oil_is_beyond_room: true}
    always: review
    value: oil_l
    unit: L
    message: The line gives oil_l as {oil_l} L, more than twice the {oil_fill_l} L that the housing is filled with. So much would churn, heat and leak, if it fits.
    remedy: Correct oil_l, or ask the maker.
    source: *policy
    examples:
      - {part: BP120-60, oil_l: 5.1, expect: review}
      - {part: BP120-60, oil_l: 5, expect: none}

  - id: agree.temperature
    title: Housing against ambient temperature
    when: {housing_is_colder: true}
    always: review
    message: The line gives housing_temperature_c as {housing_temperature_c} °C, but ambient_c is {ambient_c} °C, and a running unit is warmer than its surroundings.
    remedy: Give the housing's highest temperature, not its rise.
    source: *policy
    examples:
      - {part: BP120-60, housing_temperature_c: 39, ambient_c: 40, expect: review}
      - {part: BP120-60, housing_temperature_c: 40, ambient_c: 40, expect: none}

  - id: agree.motor
    title: Motor torque against its power
    when: {torque_denies_power: true}
    always: review
    message: The line gives motor_torque_nm as {motor_torque_nm} Nm, but a motor_power_kw of {motor_power_kw} kW gives {nameplate_torque_nm} Nm at {input_speed_rpm} rpm.
    remedy: Give the most torque that the motor can give. A limit in the drive belongs in motor_torque_limit_nm.
    source: *policy
    examples:
      - {part: BP120-60, motor_power_kw: 3.6, input_speed_rpm: 1800, motor_torque_nm: 17, expect: review}
      - {part: BP120-60, motor_power_kw: 3.6, input_speed_rpm: 1800, motor_torque_nm: 19.1, expect: none}

  - id: agree.power
    title: Input power against the torque
    when: {power_denies_torque: true}
    always: review
    message: >-
      The line gives input_power_kw as {input_power_kw} kW, but a torque_nm of {torque_nm} Nm at {true_output_rpm} rpm takes
      {output_power_kw} kW even without losses.
    remedy: Correct the power, the torque or the speed.
    source: *policy
    examples:
      # 300 Nm at 30 rpm is 0.942 kW.
      - {part: BP120-60, input_speed_rpm: 1800, torque_nm: 300, input_power_kw: 0.85, expect: review}
      - {part: BP120-60, input_speed_rpm: 1800, torque_nm: 300, input_power_kw: 0.86, expect: none}

  - id: agree.daily_hours
    title: Daily running time against the mechanism
    when: {hours_deny_mechanism: true}
    always: review
    message: The line gives hours_per_day as {hours_per_day} h, but one move of the mechanism, with its constant_time_s, lasts {move_h} h.
    remedy: Correct one of the two. The service factor rises with the daily running time.
    source: *policy
    examples:
      - &belt {part: BP120-60, hours_per_day: 10, mechanism: {kind: belt_conveyor, mass_kg: 100, diameter_mm: 200, speed_m_s: 0.3, friction: 0.3, efficiency_pct: 95, own_bearings: true, accel_time_s: 2, constant_time_s: 57600, dwell_time_s: 100}, expect: review}
      - {<<: *belt, hours_per_day: 16, expect: none}

  - id: agree.inertia
    title: Load inertia against the starting torque
    when: {inertia_denies_start: true}
    always: review
    message: >-
      The line gives load_inertia_kgm2 as {load_inertia_kgm2} kg·m², and a start_torque_nm of {start_torque_nm} Nm would take over a
      minute to bring that to {true_output_rpm} rpm. That limit is Gearproof's own.
    remedy: Put the torque that accelerates the load into start_torque_nm, or correct the inertia.
    source: *policy
    examples:
      # 30 rpm is 3.142 rad/s.
      - {part: BP120-60, input_speed_rpm: 1800, start_torque_nm: 314, load_inertia_kgm2: 6000, expect: review}
      - {part: BP120-60, input_speed_rpm: 1800, start_torque_nm: 315, load_inertia_kgm2: 6000, expect: none}

  - id: implied.start_torque
    title: Inertia without a starting torque
    asks_for: start_torque_nm
    when: {start_torque_nm: absent, inertia_is_heavy: true}
    always: missing
    message: >-
      A load_inertia_kgm2 of {load_inertia_kgm2} kg·m² can overload the gear at each start. A start in half a second, which is
      Gearproof's own figure, takes {quick_start_nm} Nm, and the line does not say how gently it starts.
    remedy: Give start_torque_nm.
    source: &implied {edition: Gearproof, section: Inputs that others imply}
    examples:
      # The 178 Nm that are left of 478 Nm bring 28.3 kg·m² to 3.142 rad/s in half a second.
      - &heavy {part: BP120-60, input_speed_rpm: 1800, torque_nm: 300, hours_per_day: 8, starts_per_hour: 1, load_class: uniform, load_inertia_kgm2: 29, expect: missing}
      - {<<: *heavy, load_inertia_kgm2: 28, expect: none}
      - {<<: *heavy, start_torque_nm: 400, expect: none}

  - id: implied.stop_torque
    title: Inertia without a stopping torque
    asks_for: stop_torque_nm
    when: {inertia_is_heavy: true, stop_is_unknown: true}
    always: missing
    message: A load_inertia_kgm2 of {load_inertia_kgm2} kg·m² can overload the gear when the brake stops it, and the line does not say how hard that is.
    remedy: Give stop_torque_nm, or brake_torque_nm and motor_inertia_kgcm2.
    source: *implied
    examples:
      - {<<: *heavy, part: BP120B-60, start_torque_nm: 400}
      - {<<: *heavy, brake: true, stop_torque_nm: 400, expect: none}
      - {<<: *heavy, expect: none}
