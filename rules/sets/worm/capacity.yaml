# The catalog's selection procedure: a service factor on the load, against the ratings.
families: [worm]

quantities:
  # The catalog gives no interpolation. Rated torque falls with speed, so the faster column is the safe one.
  column_rpm: step_up(input_speed_rpm, 100, 300, 600, 900, 1200, 1500, 1800)
  rated_torque_nm: ratings(speed_rpm=column_rpm).torque_nm
  rated_power_kw: ratings(speed_rpm=column_rpm).power_kw * min(input_speed_rpm / column_rpm, 1)

  daily_hours: step_up(hours_per_day, 2, 10, 24)
  operation: >-
    ("one_direction" if default(one_direction, False) else "reversing") if load_class == "fluctuating"
    else "frequent_starts" if starts_per_hour >= 10
    else "continuous"
  service_factor: service_factors.factor
  # Short daily running earns a factor below 1 for tooth wear, which does nothing for a single heavy load.
  shock_factor: max(service_factor, 1)

  by_power_alone: given(input_power_kw) and not given(torque_nm)
  torque_from_power_nm: 9550 * input_power_kw * efficiency(speed_rpm=column_rpm).efficiency_pct / 100 / true_output_rpm
  running_torque_nm: torque_from_power_nm if by_power_alone else torque_nm
  inertia_torque_nm: max(start_torque_nm if given(start_torque_nm) else 0, stop_torque_nm if given(stop_torque_nm) else 0)
  sizing_torque_nm: max(running_torque_nm, inertia_torque_nm)
  equivalent_torque_nm: service_factor * sizing_torque_nm
  equivalent_power_kw: service_factor * input_power_kw
  equivalent_torque_from_power_nm: service_factor * torque_from_power_nm
  inertia_stated: given(start_torque_nm) or given(stop_torque_nm)

rules:
  # A line sized on power is held to the torque too: in places the rated power gives more than the rated torque.
  - id: worm.torque
    title: Output torque
    require: equivalent_torque_nm <= rated_torque_nm
    unit: Nm
    message: With the service factor of {service_factor} the load is {value} Nm, above the limit of {limit} Nm at {column_rpm} rpm.
    doubt: The catalog has no sure torque rating for this size and ratio at {column_rpm} rpm.
    remedy: Choose a larger size, or lower the torque, the shock or the daily running time.
    also:
      - require: input_speed_rpm <= 1800
        otherwise: review
        message: The ratings end at 1800 rpm, so there is none for {input_speed_rpm} rpm.
        remedy: Lower the input speed.
    source: {edition: worm-jp, page: "B-4, B-15 to B-18", section: Selection procedure and rated capacity}
    examples:
      - {part: BP120-60, input_speed_rpm: 1800, torque_nm: 350, hours_per_day: 24, starts_per_hour: 1, load_class: uniform, expect: {status: pass, value: 437.5, limit: 478}}
      - {part: BP120-60, input_speed_rpm: 1800, torque_nm: 478, hours_per_day: 10, starts_per_hour: 1, load_class: uniform, expect: pass}
      - {part: BP120-60, input_speed_rpm: 1800, torque_nm: 479, hours_per_day: 10, starts_per_hour: 1, load_class: uniform, expect: fail}
      - {part: BP120-60, input_speed_rpm: 1201, torque_nm: 520, hours_per_day: 10, starts_per_hour: 1, load_class: uniform, expect: {status: fail, limit: 508}}
      - {part: BP120-60, input_speed_rpm: 1800, torque_nm: 200, stop_torque_nm: -400, start_torque_nm: 300, hours_per_day: 8, starts_per_hour: 1, load_class: moderate, expect: {status: fail, value: 500}}
      - {part: BP120-60, input_speed_rpm: 1800, torque_nm: 300, hours_per_day: 8, starts_per_hour: 1, load_class: fluctuating, one_direction: true, expect: {status: pass, value: 450}}
      - {part: BP120-60, input_speed_rpm: 1800, torque_nm: 300, hours_per_day: 8, starts_per_hour: 1, load_class: fluctuating, expect: {status: fail, value: 525}}
      - {part: BP120-60, input_speed_rpm: 1800, input_power_kw: 1, start_torque_nm: 500, hours_per_day: 8, starts_per_hour: 1, load_class: uniform, expect: {status: fail, value: 500}}
      - {part: BP120-30, input_speed_rpm: 600, torque_nm: 825, hours_per_day: 8, starts_per_hour: 1, load_class: uniform, expect: review}
      - {part: BP120-60, input_speed_rpm: 1800, hours_per_day: 8, starts_per_hour: 1, load_class: uniform, expect: missing}
      - {part: B350-30, input_speed_rpm: 1200, input_power_kw: 64.3, hours_per_day: 8, starts_per_hour: 1, load_class: uniform, expect: {status: pass, value: 12199, limit: 12200}}
      - {part: B350-30, input_speed_rpm: 1200, input_power_kw: 66.4, hours_per_day: 8, starts_per_hour: 1, load_class: uniform, expect: {status: fail, value: 12597}}
      - {part: B400-10, input_speed_rpm: 1500, torque_nm: 14400, hours_per_day: 8, starts_per_hour: 1, load_class: uniform, expect: review}
      - {part: B400-10, input_speed_rpm: 1500, torque_nm: 14401, hours_per_day: 8, starts_per_hour: 1, load_class: uniform, expect: fail}

  - id: worm.power
    title: Input power
    require: equivalent_power_kw <= rated_power_kw
    optional: [input_power_kw]
    unit: kW
    message: With the service factor of {service_factor} the input power is {value} kW, above the limit of {limit} kW at this speed.
    doubt: The catalog has no sure power rating for this size and ratio at {column_rpm} rpm.
    remedy: Choose a larger size, or lower the power, the shock or the daily running time.
    also:
      - require: input_speed_rpm <= 1800
        otherwise: review
        message: The ratings end at 1800 rpm, so there is none for {input_speed_rpm} rpm.
        remedy: Lower the input speed.
    source: {edition: worm-jp, page: "B-4, B-15 to B-18", section: Selection procedure and rated capacity}
    examples:
      - {part: BP120-60, input_speed_rpm: 1800, input_power_kw: 1.84, hours_per_day: 24, starts_per_hour: 1, load_class: uniform, expect: {status: pass, value: 2.3, limit: 2.3}}
      - {part: BP120-60, input_speed_rpm: 1800, input_power_kw: 1.85, hours_per_day: 24, starts_per_hour: 1, load_class: uniform, expect: fail}
      - {part: BP120-60, input_speed_rpm: 1350, input_power_kw: 1.9, hours_per_day: 10, starts_per_hour: 1, load_class: uniform, expect: {status: fail, limit: 1.872}}
      - {part: BP100-15, input_speed_rpm: 300, input_power_kw: 2, hours_per_day: 10, starts_per_hour: 1, load_class: uniform, expect: review}
      - {part: BP120-60, input_speed_rpm: 1800, torque_nm: 350, expect: not_checked}

  # Cold oil or a nameplate figure may explain the difference, so it is a question and no failure.
  - id: worm.torque_from_power
    title: Torque that the stated power gives
    when: {torque_nm: given, input_power_kw: given}
    require: equivalent_torque_from_power_nm <= rated_torque_nm
    unit: Nm
    limiting: false
    otherwise: review
    message: The torque is given as {torque_nm} Nm, but {input_power_kw} kW makes {value} Nm with the service factor, above the rated {limit} Nm.
    remedy: Find out which of the two figures is right. A motor's nameplate power belongs in motor_power_kw.
    also:
      - require: overhung_from_power_n <= allowed_overhung_n if element_stated else True
        otherwise: review
        message: At the torque that {input_power_kw} kW makes, the overhung load is {overhung_from_power_n} N, above the allowed {allowed_overhung_n} N.
        remedy: Find out which of the two figures is right. A motor's nameplate power belongs in motor_power_kw.
    source: {edition: worm-jp, page: "B-4, B-15 to B-18", section: Selection procedure and rated capacity}
    examples:
      - {part: B350-30, input_speed_rpm: 1200, torque_nm: 12000, input_power_kw: 64.3, hours_per_day: 8, starts_per_hour: 1, load_class: uniform, expect: pass}
      - {part: B350-30, input_speed_rpm: 1200, torque_nm: 12000, input_power_kw: 64.4, hours_per_day: 8, starts_per_hour: 1, load_class: uniform, expect: review}
      - {part: BP120-60, input_speed_rpm: 1800, torque_nm: 100, input_power_kw: 1.06, overhung_element: sprocket, overhung_radius_mm: 50, hours_per_day: 8, starts_per_hour: 1, load_class: uniform, expect: pass}
      - {part: BP120-60, input_speed_rpm: 1800, torque_nm: 100, input_power_kw: 1.07, overhung_element: sprocket, overhung_radius_mm: 50, hours_per_day: 8, starts_per_hour: 1, load_class: uniform, expect: review}
      - {part: BP120-60, input_power_kw: 1, expect: none}

  - id: worm.forced_cooling
    title: Forced cooling and lubrication
    require: not ratings(speed_rpm=column_rpm).forced_cooling
    otherwise: review
    message: At {column_rpm} rpm this size and ratio needs forced cooling and forced lubrication, and the catalog gives no rating.
    passed: This size and ratio needs no forced cooling at {column_rpm} rpm.
    remedy: Run at or below the fastest rated speed, or ask the maker for a rating with a cooling and lubrication system.
    source: {edition: worm-jp, page: B-18, section: Rated capacity}
    examples:
      - {part: B400-10, input_speed_rpm: 1200, expect: pass}
      - {part: B400-10, input_speed_rpm: 1201, expect: review}

  - id: worm.frequent_starts
    title: Frequent starts and stops
    require: starts_per_hour < 10
    unit: 1/h
    limiting: false
    otherwise: review
    message: At {value} starts an hour the service factor for frequent starts applies, and the maker may have to check the strength too.
    passed: Fewer than {limit} starts an hour count as continuous running.
    remedy: Send the maker the number of starts and the start and stop torques.
    source: {edition: worm-jp, page: B-4, section: Service factors}
    examples:
      - {part: BP120-60, starts_per_hour: 9, expect: pass}
      - {part: BP120-60, starts_per_hour: 10, expect: review}

  - id: worm.inertia_torque
    title: Torque in starting and stopping
    when: {inertia_stated: false}
    always: not_checked
    message: No start or stop torque was given. A load with much inertia, such as a slewing jib or a heavy trolley, must be sized on the larger of the two.
    remedy: Give start_torque_nm and stop_torque_nm.
    source: {edition: worm-jp, page: B-3, section: Inertia forces}
    examples:
      - {part: BP120-60, torque_nm: 350, expect: not_checked}
      - {part: BP120-60, torque_nm: 350, start_torque_nm: 380, expect: none}

  - id: worm.shock_torque
    title: Emergency stop or collision
    require: shock_factor * shock_torque_nm <= rated_torque_nm
    optional: [shock_torque_nm]
    left_out_as: shock
    unit: Nm
    otherwise: review
    message: With the service factor the shock is {value} Nm, above the rated {limit} Nm, and the catalog rates no overload.
    remedy: Fit a torque limiter, choose a size whose rating covers the shock, or ask the maker.
    also:
      - require: overhung_in_shock_n <= allowed_overhung_n if element_stated else True
        otherwise: review
        message: During the shock the overhung load is {overhung_in_shock_n} N, above the allowed {allowed_overhung_n} N, and the catalog rates no overload.
        remedy: Fit a torque limiter, use a larger sprocket or pulley, or ask the maker.
    source: {edition: worm-jp, page: B-3, section: Inertia forces}
    examples:
      - {part: BP120-60, input_speed_rpm: 1800, shock_torque_nm: 478, hours_per_day: 2, starts_per_hour: 1, load_class: uniform, expect: pass}
      - {part: BP120-60, input_speed_rpm: 1800, shock_torque_nm: 479, hours_per_day: 2, starts_per_hour: 1, load_class: uniform, expect: review}
      - {part: BP120-60, input_speed_rpm: 1800, shock_torque_nm: 444, overhung_element: sprocket, overhung_radius_mm: 100, hours_per_day: 8, starts_per_hour: 1, load_class: uniform, expect: pass}
      - {part: BP120-60, input_speed_rpm: 1800, shock_torque_nm: 445, overhung_element: sprocket, overhung_radius_mm: 100, hours_per_day: 8, starts_per_hour: 1, load_class: uniform, expect: review}

  - id: worm.life
    title: Required life
    when: {required_life_h: given}
    always: review
    value: required_life_h
    unit: h
    message: A life of {required_life_h} h is required, but the catalog rates worm units by service factor and states no life.
    remedy: Ask the maker for the life at this load, or leave required_life_h out and size on the service factor.
    source: {edition: worm-jp, page: B-3, section: Service factor}
    examples:
      - {part: BP120-60, required_life_h: 20000, expect: review}
      - {part: BP120-60, expect: none}
