# Torque and speed. Three of the procedure's factors are graphs, of which only the ends are known.
families: [planetary]

quantities:
  lasting_torque_nm: ratings.rated_nm
  start_stop_torque_nm: ratings.acceleration_nm
  emergency_torque_nm: ratings.emergency_nm
  rated_stop_count: conditions.max_shock_count
  allowed_average_rpm: speeds.nominal_input_rpm
  allowed_peak_rpm: speeds.max_input_rpm

  # A drive that never changes its speed has its cycles in the torque.
  cycles: repeats(duty.speed_rpm) if repeats(duty.speed_rpm) > 0 else repeats(duty.torque_nm)
  cycles_per_hour: 3600 * cycles / total(duty.time_s)
  cycle_factor: 1 if cycles_per_hour <= conditions.plain_cycles_per_hour else conditions.max_cycle_factor
  factored_torque_nm: peak_torque_nm * cycle_factor
  motor_output_nm: usable_motor_torque_nm * ratio * ratings.efficiency_pct / 100 if motor_torque_stated else 0

  # A rest makes up for one and a half times its length, so that running for more than 60% of the cycle never ends.
  # A log's speed is seldom exactly 0 at rest.
  longest_run_min: longest_spell(duty.speed_rpm, above=peak_output_rpm / 100, pause_s=inf, recovery=1.5) / 60
  continuous: max(longest_run_min, continuous_run_min if given(continuous_run_min) else 0) > conditions.intermittent_run_min
  top_speed_s: longest_spell(duty.speed_rpm, above=max(0.99 * allowed_peak_rpm, allowed_average_rpm) / ratio, pause_s=10, recovery=4)

rules:
  - id: planetary.peak_torque
    title: Peak torque
    require: peak_torque_nm <= start_stop_torque_nm
    value: factored_torque_nm if factored_torque_nm <= start_stop_torque_nm else peak_torque_nm
    unit: Nm
    message: The peak torque of {value} Nm is above the acceleration torque of {limit} Nm.
    passed: With a cycle factor of at most {cycle_factor}, {value} Nm is within the acceleration torque of {limit} Nm.
    remedy: Accelerate more gently, or choose a larger size.
    also:
      - require: factored_torque_nm <= start_stop_torque_nm or peak_torque_nm > start_stop_torque_nm
        otherwise: review
        message: >-
          At {cycles_per_hour} cycles an hour the peak torque of {peak_torque_nm} Nm counts up to {cycle_factor} times,
          which would be above {limit} Nm. The graph of the factor is not loaded.
        remedy: Read the cycle factor from the catalog, or choose a larger size.
      - require: cycles_per_hour <= conditions.max_cycles_per_hour
        otherwise: review
        message: The duty has {cycles_per_hour} cycles an hour, and the catalog's cycle factor ends at {conditions.max_cycles_per_hour}.
        remedy: Ask the maker.
      - require: motor_output_nm * cycle_factor <= start_stop_torque_nm or not motor_torque_stated
        otherwise: review
        message: >-
          The maker sizes on the most that the motor can give, which is {motor_output_nm} Nm at the output, with a cycle
          factor of up to {cycle_factor}. The acceleration torque is {limit} Nm.
        remedy: Limit the torque in the drive and give motor_torque_limit_nm, or choose a larger size.
    source: &selecting {edition: planetary-tq, section: Selecting the gear unit, page: 14 to 17}
    examples:
      - &slow {part: TQ-090-10, duty: [{time_s: 1, speed_rpm: 50, torque_nm: 170}, &rest {time_s: 2.6, speed_rpm: 0, torque_nm: 0}], expect: {status: pass, value: 170, limit: 170}}
      - {part: TQ-090-10, duty: [{time_s: 1, speed_rpm: 50, torque_nm: 171}, *rest], expect: fail}
      - {part: TQ-090-10, duty: [{time_s: 0.9, speed_rpm: 50, torque_nm: 85}, *rest], expect: {status: pass, value: 170}}
      - {part: TQ-090-10, duty: [{time_s: 0.9, speed_rpm: 50, torque_nm: 86}, *rest], expect: {status: review, value: 86}}
      - {part: TQ-090-10, duty: [{time_s: 0.9, speed_rpm: 50, torque_nm: 171}, *rest], expect: fail}
      - {part: TQ-090-10, duty: [{time_s: 0.2, speed_rpm: 50, torque_nm: 5}, {time_s: 0.3, speed_rpm: 0, torque_nm: 0}], expect: review}
      - {<<: *slow, motor_torque_nm: 17.5, expect: pass}
      - {<<: *slow, motor_torque_nm: 17.6, expect: review}
      - {<<: *slow, motor_torque_nm: 50, motor_torque_limit_nm: 17.5, expect: pass}

  - id: planetary.shock_torque
    title: Emergency stop torque
    require: shock_torque_nm <= emergency_torque_nm
    optional: [shock_torque_nm]
    left_out_as: shock
    unit: Nm
    message: The shock of {value} Nm is above the emergency stop torque of {limit} Nm.
    remedy: Stop more gently, fit a torque limiter, or choose a larger size.
    also:
      - require: not given(shock_count) or shock_torque_nm <= start_stop_torque_nm or shock_count <= conditions.max_shock_count
        message: A shock above the acceleration torque may come {conditions.max_shock_count} times, not {shock_count}.
      - require: not given(shock_time_s) or shock_time_s <= 1 or shock_is_ordinary
        otherwise: review
        message: The emergency stop torque is for a moment, and this shock lasts {shock_time_s} s. The limit of one second is Gearproof's own.
        remedy: Keep a lasting overload within the acceleration torque, or ask the maker.
    source: &symbols {edition: planetary-tq, section: General information, page: 12 to 17}
    examples:
      - {part: TQ-090-10, shock_torque_nm: 350, shock_count: 1000, expect: {status: pass, limit: 350}}
      - {part: TQ-090-10, shock_torque_nm: 351, expect: fail}
      - {part: TQ-090-10, shock_torque_nm: 171, shock_count: 1001, expect: fail}
      - {part: TQ-090-10, shock_torque_nm: 170, shock_count: 1000000, expect: pass}
      - {part: TQ-090-10, shock_torque_nm: 171, shock_time_s: 1.1, expect: review}
      - {part: TQ-090-10, expect: not_checked}

  - id: planetary.shock_count
    title: Number of emergency stops
    require: shock_count <= (conditions.max_shock_count if shock_count == 0 or shock_torque_nm > start_stop_torque_nm else inf)
    optional: [shock_count]
    limiting: false
    message: The gearhead takes {limit} shocks above its acceleration torque in its life, and the line has {value}.
    passed: The gearhead takes {value} shocks of this torque.
    remedy: Bring the shock down to the acceleration torque, or choose a larger size.
    source: *symbols
    examples:
      - {part: TQ-090-10, shock_torque_nm: 300, shock_count: 1000, expect: pass}
      - {part: TQ-090-10, shock_torque_nm: 300, shock_count: 1001, expect: fail}
      - {part: TQ-090-10, shock_count: 5, expect: missing}

  - &average_torque
    id: planetary.average_torque
    title: Average torque
    when: {continuous: true}
    require: average_torque_nm <= lasting_torque_nm
    unit: Nm
    message: The cubic mean torque of {value} Nm is above the rated torque of {limit} Nm.
    remedy: Lower the load, or choose a larger size.
    also:
      - require: average_input_rpm <= speeds.speed_constant_rpm
        otherwise: review
        message: >-
          The mean input speed of {average_input_rpm} rpm is above the speed constant of {speeds.speed_constant_rpm} rpm, so
          the mean torque of {value} Nm counts for more. The graph of the factor is not loaded.
        remedy: Read the speed factor from the catalog, or lower the mean speed.
    source: *selecting
    examples:
      - {part: TQ-090-4, duty: [{time_s: 1, speed_rpm: 262.5, torque_nm: 200}], expect: {status: pass, limit: 200}}
      - {part: TQ-090-4, duty: [{time_s: 1, speed_rpm: 263, torque_nm: 100}], expect: review}
      - {part: TQ-090-4, duty: [{time_s: 6.1, speed_rpm: 100, torque_nm: 201}, {time_s: 3.9, speed_rpm: 0, torque_nm: 0}], expect: fail}

  - <<: *average_torque
    when: {continuous: false}
    otherwise: review
    message: >-
      The cubic mean torque of {value} Nm is above the rated torque of {limit} Nm. The catalog leaves open whether that
      limits an intermittent duty.
    remedy: Ask the maker, or choose a larger size.
    examples:
      - {part: TQ-090-4, duty: [{time_s: 6, speed_rpm: 100, torque_nm: 200}, {time_s: 4, speed_rpm: 0, torque_nm: 0}], expect: pass}
      - {part: TQ-090-4, duty: [{time_s: 6, speed_rpm: 100, torque_nm: 201}, {time_s: 4, speed_rpm: 0, torque_nm: 0}], expect: review}
      - {part: TQ-090-4, duty: [{time_s: 1201, speed_rpm: 100, torque_nm: 201}, {time_s: 9000, speed_rpm: 0, torque_nm: 0}], expect: fail}

  - &average_speed
    id: planetary.average_speed
    title: Average input speed
    when: {continuous: true}
    require: average_input_rpm <= allowed_average_rpm
    unit: rpm
    message: The mean input speed of {value} rpm is above the nominal speed of {limit} rpm.
    remedy: Run slower, rest longer, or choose a lower ratio.
    also:
      - require: ambient_c <= conditions.plain_ambient_c
        otherwise: review
        message: >-
          Above {conditions.plain_ambient_c} °C less than the nominal speed of {limit} rpm is allowed, and the mean is
          {value} rpm at {ambient_c} °C. The graph of the factor is not loaded.
        remedy: Read the temperature factor from the catalog, or cool the surroundings.
    source: *selecting
    examples:
      - &nominal {part: TQ-090-10, ambient_c: 30, duty: [{time_s: 1, speed_rpm: 300, torque_nm: 50}], expect: {status: pass, limit: 3000}}
      - {<<: *nominal, ambient_c: 31, expect: review}
      - {<<: *nominal, duty: [{time_s: 1, speed_rpm: 301, torque_nm: 50}], expect: fail}

  - <<: *average_speed
    when: {continuous: false}
    otherwise: review
    message: >-
      The mean input speed of {value} rpm is above the nominal speed of {limit} rpm. The catalog leaves open whether that
      limits an intermittent duty.
    examples:
      - {part: TQ-160-3, ambient_c: 20, duty: [{time_s: 3, speed_rpm: 1000, torque_nm: 50}, {time_s: 3, speed_rpm: 0, torque_nm: 0}], expect: pass}
      - {part: TQ-160-3, ambient_c: 20, duty: [{time_s: 3, speed_rpm: 1001, torque_nm: 50}, {time_s: 3, speed_rpm: 0, torque_nm: 0}], expect: review}

  - id: planetary.peak_speed
    title: Peak input speed
    require: peak_input_rpm <= allowed_peak_rpm
    unit: rpm
    message: The peak input speed of {value} rpm is above the maximum of {limit} rpm.
    remedy: Run slower, or choose a lower ratio.
    also:
      - require: top_speed_s <= conditions.max_speed_spell_s
        message: The maximum speed may last {conditions.max_speed_spell_s} s, and the duty keeps it up for longer.
        remedy: Shorten the run at top speed, or run slower.
      - require: shock_input_rpm <= allowed_peak_rpm
        message: At the shock the input turns at {shock_input_rpm} rpm, and {limit} rpm is allowed.
    source: *symbols
    examples:
      - {part: TQ-090-10, shock_speed_rpm: 451, duty: &gentle [{time_s: 1, speed_rpm: 50, torque_nm: 50}], expect: fail}
      - {part: TQ-090-10, shock_speed_rpm: 450, duty: *gentle, expect: pass}
      - {part: TQ-090-10, duty: [{time_s: 30, speed_rpm: 450, torque_nm: 50}, &long_rest {time_s: 100, speed_rpm: 0, torque_nm: 0}], expect: {status: pass, limit: 4500}}
      - {part: TQ-090-10, duty: [{time_s: 31, speed_rpm: 450, torque_nm: 50}, *long_rest], expect: fail}
      - {part: TQ-090-10, duty: [{time_s: 1, speed_rpm: 451, torque_nm: 50}, *long_rest], expect: fail}
