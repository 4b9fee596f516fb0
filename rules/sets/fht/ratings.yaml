# Torque, speed, shocks and the life of the wave generator's bearing.
families: [fht]

quantities:
  # The printed formula lost its exponent. Only the cube gives the catalog's own example.
  life_h: >-
    series_data.base_life_h * (ratings.rated_torque_nm / average_torque_nm) ** 3
    * series_data.rated_input_rpm / average_input_rpm
  allowed_average_rpm: speeds.average_oil_rpm if oil_lubricated else speeds.average_grease_rpm
  allowed_peak_rpm: speeds.maximum_oil_rpm if oil_lubricated else speeds.maximum_grease_rpm
  shock_input_rpm: shock_speed_rpm * reduction if given(shock_speed_rpm) else 0
  # The flex gear bends twice in a turn of the input, and endures 10,000 bends under the shock torque.
  bends_per_shock: 2 * shock_speed_rpm * reduction / 60 * shock_time_s
  allowed_shocks: floor(10000 / max(bends_per_shock, 1) + 0.000001)
  # One second is Gearproof's own threshold. With shock_count the catalog's formula judges the duration.
  uncounted_lasting_shock: given(shock_time_s) and shock_time_s > 1 and not given(shock_count)
  near_a_speed_or_life_limit: >-
    average_input_rpm <= allowed_average_rpm < average_output_rpm * (ratio + 1)
    or peak_input_rpm <= allowed_peak_rpm < peak_output_rpm * (ratio + 1)
    or life_h * ratio / (ratio + 1) < required_life_h <= life_h

rules:
  - id: wave.average_torque
    title: Average torque
    require: average_torque_nm <= ratings.average_torque_nm
    unit: Nm
    message: The cubic mean torque of {value} Nm is above the permitted average of {limit} Nm.
    doubt: &lost This rating is lost or damaged in the catalog. Ask the maker for it.
    remedy: Choose a larger size or the stronger CSG or SHG series, or soften the acceleration.
    source: &ratings {edition: fht-cn, section: Rating tables}
    examples:
      - {part: CSF-40-120-2UH, duty: [{time_s: 1, speed_rpm: 10, torque_nm: 451}], expect: {status: pass, limit: 451}}
      - {part: CSF-40-120-2UH, duty: [{time_s: 1, speed_rpm: 10, torque_nm: 452}], expect: fail}
      - {part: CSF-50-100-2UH, duty: [{time_s: 1, speed_rpm: 10, torque_nm: 866}], expect: review}
      - {part: CSF-50-100-2UH, duty: [{time_s: 1, speed_rpm: 10, torque_nm: 867}], expect: fail}

  - id: wave.peak_torque
    title: Peak torque when starting and stopping
    require: peak_torque_nm <= ratings.peak_torque_nm
    unit: Nm
    message: The peak of {value} Nm is above the {limit} Nm allowed when starting and stopping.
    doubt: *lost
    remedy: Lengthen the ramps, limit the motor's torque or choose a larger size.
    source: *ratings
    examples:
      - {part: CSG32-100, duty: [{time_s: 1, speed_rpm: 10, torque_nm: 433}], expect: {status: pass, limit: 433}}
      - {part: CSG32-100, duty: [{time_s: 1, speed_rpm: 10, torque_nm: -434}], expect: fail}
      - {part: CSG-45-100-2UH, duty: [{time_s: 1, speed_rpm: 10, torque_nm: 500}], expect: review}

  - id: wave.shock_torque
    title: Momentary torque
    require: shock_torque_nm <= ratings.shock_torque_nm
    optional: [shock_torque_nm]
    unit: Nm
    message: A shock of {value} Nm is above the momentary limit of {limit} Nm.
    doubt: *lost
    remedy: Limit the braking torque, fit a torque limiter or choose a larger size.
    also:
      - require: not uncounted_lasting_shock or shock_torque_nm <= ratings.peak_torque_nm
        otherwise: review
        message: The momentary limit holds for a limited number of bends of the flex gear, and this {value} Nm lasts {shock_time_s} s.
        remedy: Give shock_count and shock_speed_rpm, or keep a lasting overload within the peak torque.
    source: *ratings
    examples:
      - {part: CSF-40-120-2UH, shock_torque_nm: 1180, expect: {status: pass, limit: 1180}}
      - {part: CSF-40-120-2UH, shock_torque_nm: 1181, expect: fail}
      - {part: CSF-40-120-2UH, shock_torque_nm: 618, shock_time_s: 1, expect: pass}
      - {part: CSF-40-120-2UH, shock_torque_nm: 618, shock_time_s: 1.1, expect: review}
      - {part: CSF-40-120-2UH, shock_torque_nm: 617, shock_time_s: 1.1, expect: pass}
      - {part: CSF-40-120-2UH, shock_torque_nm: 618, shock_time_s: 1.1, shock_count: 5, expect: pass}
      - {part: CSF-40-120-2UH, expect: not_checked}

  - id: wave.shock_count
    title: Number of shocks
    require: shock_count <= (allowed_shocks if shock_count > 0 else 10000)
    optional: [shock_count]
    message: "{value} shocks are expected; at this speed and duration the flex gear endures {limit}."
    remedy: Make the shocks shorter or rarer, or slow down before them.
    also:
      - require: shock_count == 0 or given(shock_torque_nm)
        otherwise: missing
        message: "{value} shocks are expected, and their torque is not given."
        remedy: Give shock_torque_nm.
    source: {edition: fht-cn, section: Selection procedure}
    examples:
      - {part: CSF-40-120-2UH, shock_torque_nm: 500, shock_time_s: 0.15, shock_speed_rpm: 14, shock_count: 1190, expect: {status: pass, limit: 1190}}
      - {part: CSF-40-120-2UH, shock_torque_nm: 500, shock_time_s: 0.15, shock_speed_rpm: 14, shock_count: 1191, expect: fail}
      - {part: CSF-40-120-2UH, shock_torque_nm: 500, shock_time_s: 0.15, shock_speed_rpm: 0, shock_count: 10001, expect: {status: fail, limit: 10000}}
      - {part: CSF-40-120-2UH, shock_torque_nm: 500, shock_count: 10, expect: missing}
      - {part: CSF-40-120-2UH, shock_time_s: 0.15, shock_speed_rpm: 14, shock_count: 10, expect: missing}
      - {part: CSF-40-120-2UH, shock_count: 0, expect: pass}

  - id: wave.average_speed
    title: Average input speed
    require: average_input_rpm <= allowed_average_rpm
    unit: rpm
    message: The input averages {value} rpm; {limit} rpm is allowed.
    remedy: Choose a lower ratio, run more slowly or lengthen the pauses.
    source: *ratings
    examples:
      - {part: CSF-40-120-2UH, duty: [{time_s: 1, speed_rpm: 25, torque_nm: 5}], expect: {status: pass, limit: 3000}}
      - {part: CSF-40-120-2UH, duty: &past_average [{time_s: 1, speed_rpm: 25.1, torque_nm: 5}], expect: fail}
      - {part: CSF-40-120-2UH, lubricant: oil, duty: *past_average, expect: {status: pass, limit: 3600}}

  - id: wave.peak_speed
    title: Peak input speed
    require: peak_input_rpm <= allowed_peak_rpm
    unit: rpm
    message: The input reaches {value} rpm; {limit} rpm is allowed.
    remedy: Choose a lower ratio or a smaller size, or lower the top speed.
    also:
      - require: shock_input_rpm <= allowed_peak_rpm
        otherwise: fail
        message: At the shock the input turns at {shock_input_rpm} rpm; {limit} rpm is allowed.
        remedy: Choose a lower ratio, or lower the top speed.
    source: *ratings
    examples:
      - {part: CSG-25-100-2UH, duty: &top_speed [{time_s: 1, speed_rpm: 56, torque_nm: 5}], expect: {status: pass, limit: 5600}}
      - {part: CSG-25-100-2UH, duty: [{time_s: 1, speed_rpm: 56.1, torque_nm: 5}], expect: fail}
      - {part: CSG-25-100-2UH, duty: *top_speed, shock_speed_rpm: 57, expect: fail}

  - id: wave.life
    title: Life of the wave generator
    require: life_h >= required_life_h
    unit: h
    message: The wave generator's bearing lasts {value} h of the {limit} h required.
    doubt: *lost
    remedy: Life goes with the cube of torque, so 20% less torque doubles it. Or choose a larger size, or CSG or SHG.
    source: {edition: fht-cn, section: Life of the wave generator}
    examples:
      - {part: CSF-25-100-2UH, required_life_h: 7000, duty: &rated [{time_s: 1, speed_rpm: 20, torque_nm: 67}], expect: {status: pass, value: 7000}}
      - {part: CSF-25-100-2UH, required_life_h: 7001, duty: *rated, expect: fail}
      - {part: SHG-25-100-2UH, required_life_h: 7000, duty: [{time_s: 1, speed_rpm: 10, torque_nm: 174}], expect: {status: fail, value: 2500}}

  - id: wave.output_member
    title: Which gear drives the load
    when:
      series: [SHG, SHF, SHD]
      output_member: absent
      duty: given
      required_life_h: given
      near_a_speed_or_life_limit: true
    always: note
    message: >-
      The flex gear was taken as the output. A hat type often drives the load with its internal gear, and at R + 1
      this line's speed or life is not assured.
    remedy: Give output_member.
    source: {edition: fht-cn, section: Direction of rotation and ratio}
    examples:
      - {part: SHF-25-100-2UJ, required_life_h: 100, duty: &at_limit [{time_s: 1, speed_rpm: 35, torque_nm: 5}], expect: note}
      - {part: SHF-25-100-2UJ, required_life_h: 100, duty: [{time_s: 1, speed_rpm: 34.6, torque_nm: 5}], expect: none}
      - {part: SHF-25-100-2UJ, required_life_h: 6950, duty: *rated, expect: note}
      - {part: SHF-25-100-2UJ, required_life_h: 100, output_member: flex_gear, duty: *at_limit, expect: none}

  # The SHD pages with these two tables are lost. In every other series both lie above the momentary limit.
  - id: wave.ratcheting
    title: Ratcheting torque
    when: &has_overloads {series: {not: [SHD]}}
    require: joint_torque_nm <= overloads.ratcheting_nm
    unit: Nm
    message: At {value} Nm the teeth can jump; ratcheting begins at {limit} Nm.
    remedy: Limit the torque or choose a larger size. Do not run a reducer that has ratcheted.
    source: &strength {edition: fht-cn, section: Strength}
    examples:
      - {part: CSD-20-100-2UH, shock_torque_nm: 260, duty: &light [{time_s: 1, speed_rpm: 10, torque_nm: 5}], expect: {status: pass, limit: 260}}
      - {part: CSD-20-100-2UH, shock_torque_nm: 261, duty: *light, expect: fail}
      - {part: SHD-20-100-2SH, duty: *light, expect: none}

  - id: wave.buckling
    title: Buckling torque
    when: *has_overloads
    require: joint_torque_nm <= overloads.buckling_nm
    unit: Nm
    message: At {value} Nm the flex gear can buckle; its limit is {limit} Nm.
    remedy: Limit the torque or choose a larger size.
    source: *strength
    examples:
      - {part: SHF-20-100-2UH, shock_torque_nm: 440, duty: *light, expect: {status: pass, limit: 440}}
      - {part: SHF-20-100-2UH, shock_torque_nm: 441, duty: *light, expect: fail}
