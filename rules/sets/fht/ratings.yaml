# Torque, speed, shocks and the life of the wave generator's bearing.
families: [fht]

quantities:
  lasting_torque_nm: ratings.average_torque_nm
  start_stop_torque_nm: ratings.peak_torque_nm
  emergency_torque_nm: ratings.shock_torque_nm
  # The printed formula for life lost its exponent. Only the cube gives the catalog's own example.
  base_life_h: series_data.base_life_h
  life_torque_nm: ratings.rated_torque_nm
  life_input_rpm: series_data.rated_input_rpm
  # The SHD pages on ratcheting and buckling are lost. In every other series both lie above the momentary limit.
  has_overload_ratings: series != "SHD"
  is_hat_type: series in ["SHG", "SHF", "SHD"]
  allowed_average_rpm: speeds.average_oil_rpm if oil_lubricated else speeds.average_grease_rpm
  allowed_peak_rpm: speeds.maximum_oil_rpm if oil_lubricated else speeds.maximum_grease_rpm
  # The flex gear bends twice in a turn of the input, and endures 10,000 bends under the shock torque.
  bends_per_shock: 2 * shock_speed_rpm * reduction / 60 * shock_time_s
  allowed_shocks: floor(10000 / max(bends_per_shock, 1) + 0.000001)
  # One second is Gearproof's own threshold. With shock_count the catalog's formula judges the duration.
  uncounted_lasting_shock: given(shock_time_s) and shock_time_s > 1 and not given(shock_count)
  # The count is for shocks above the peak torque. The catalog's example works it out for a smaller one too, so it is shown where it holds.
  count_needs_no_rating: shock_is_ordinary and not (known(allowed_shocks) and shock_count <= allowed_shocks)

rules:
  - adds_to: wave.average_torque
    doubt: &lost This rating is lost or damaged in the catalog. Ask the maker for it.
    remedy: Choose a larger size or the stronger CSG or SHG series, or soften the acceleration.
    source: &ratings {edition: fht-cn, section: Rating tables}
    examples:
      - {part: CSF-40-120-2UH, duty: [{time_s: 1, speed_rpm: 10, torque_nm: 451}], expect: {status: pass, limit: 451}}
      - {part: CSF-40-120-2UH, duty: [{time_s: 1, speed_rpm: 10, torque_nm: 452}], expect: fail}
      - {part: CSF-50-100-2UH, duty: [{time_s: 1, speed_rpm: 10, torque_nm: 866}], expect: review}
      - {part: CSF-50-100-2UH, duty: [{time_s: 1, speed_rpm: 10, torque_nm: 867}], expect: fail}

  - adds_to: wave.peak_torque
    doubt: *lost
    source: *ratings
    examples:
      - {part: CSG32-100, duty: [{time_s: 1, speed_rpm: 10, torque_nm: 433}], expect: {status: pass, limit: 433}}
      - {part: CSG32-100, duty: [{time_s: 1, speed_rpm: 10, torque_nm: -434}], expect: fail}
      - {part: CSG-45-100-2UH, duty: [{time_s: 1, speed_rpm: 10, torque_nm: 500}], expect: pass}

  - adds_to: wave.shock_torque
    title: Momentary torque
    message: A shock of {value} Nm is above the momentary limit of {limit} Nm.
    doubt: *lost
    also:
      - require: not uncounted_lasting_shock or shock_torque_nm <= start_stop_torque_nm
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
    require: shock_count <= (10000 if shock_count == 0 else inf if count_needs_no_rating else allowed_shocks)
    optional: [shock_count]
    message: "{value} shocks are expected, and at this speed and duration the flex gear endures {limit}."
    passed: The flex gear endures {value} shocks of this torque, speed and duration.
    remedy: Make the shocks shorter or rarer, or slow down before them.
    also:
      - require: shock_count == 0 or given(shock_torque_nm)
        otherwise: missing
        message: "{value} shocks are expected, and their torque is not given."
        remedy: Give shock_torque_nm.
    source: {edition: fht-cn, section: Selection procedure}
    examples:
      - {part: CSF-40-120-2UH, shock_torque_nm: 500, shock_time_s: 0.15, shock_speed_rpm: 14, shock_count: 1190, expect: {status: pass, limit: 1190}}
      - {part: CSF-40-120-2UH, shock_torque_nm: 618, shock_time_s: 0.15, shock_speed_rpm: 14, shock_count: 1191, expect: fail}
      - {part: CSF-40-120-2UH, shock_torque_nm: 617, shock_time_s: 0.15, shock_speed_rpm: 14, shock_count: 1191, expect: pass}
      - {part: CSF-40-120-2UH, shock_torque_nm: 618, shock_time_s: 0.15, shock_speed_rpm: 0, shock_count: 10001, expect: {status: fail, limit: 10000}}
      - {part: CSF-40-120-2UH, shock_torque_nm: 618, shock_count: 10, expect: missing}
      - {part: CSF-40-120-2UH, shock_time_s: 0.15, shock_speed_rpm: 14, shock_count: 10, expect: missing}
      - {part: CSF-40-120-2UH, shock_count: 0, expect: pass}

  - adds_to: wave.average_speed
    source: *ratings
    examples:
      - {part: CSF-40-120-2UH, duty: [{time_s: 1, speed_rpm: 25, torque_nm: 5}], expect: {status: pass, limit: 3000}}
      - {part: CSF-40-120-2UH, duty: &past_average [{time_s: 1, speed_rpm: 25.1, torque_nm: 5}], expect: fail}
      - {part: CSF-40-120-2UH, lubricant: oil, duty: *past_average, expect: {status: pass, limit: 3600}}

  - adds_to: wave.peak_speed
    source: *ratings
    examples:
      - {part: CSG-25-100-2UH, duty: &top_speed [{time_s: 1, speed_rpm: 56, torque_nm: 5}], expect: {status: pass, limit: 5600}}
      - {part: CSG-25-100-2UH, duty: [{time_s: 1, speed_rpm: 56.1, torque_nm: 5}], expect: fail}
      - {part: CSG-25-100-2UH, duty: *top_speed, shock_speed_rpm: 57, expect: fail}

  - adds_to: wave.life
    title: Life of the wave generator
    message: The wave generator's bearing lasts {value} h of the {limit} h required.
    doubt: *lost
    remedy: Life goes with the cube of torque, so 20% less torque doubles it. Or choose a larger size, or CSG or SHG.
    source: {edition: fht-cn, section: Life of the wave generator}
    examples:
      - {part: CSF-25-100-2UH, required_life_h: 7000, duty: &rated [{time_s: 1, speed_rpm: 20, torque_nm: 67}], expect: {status: pass, value: 7000}}
      - {part: CSF-25-100-2UH, required_life_h: 7001, duty: *rated, expect: fail}
      - {part: SHG-25-100-2UH, required_life_h: 7000, duty: [{time_s: 1, speed_rpm: 10, torque_nm: 174}], expect: {status: fail, value: 2500}}

  - adds_to: wave.output_member
    source: {edition: fht-cn, section: Direction of rotation and ratio}
    examples:
      - {part: SHF-25-100-2UJ, required_life_h: 100, duty: &at_limit [{time_s: 1, speed_rpm: 35, torque_nm: 5}], expect: note}
      - {part: SHF-25-100-2UJ, required_life_h: 100, duty: [{time_s: 1, speed_rpm: 34.6, torque_nm: 5}], expect: none}
      - {part: SHF-25-100-2UJ, required_life_h: 6950, duty: *rated, expect: note}
      - {part: SHF-25-100-2UJ, required_life_h: 100, output_member: flex_gear, duty: *at_limit, expect: none}

  - adds_to: wave.ratcheting
    source: &strength {edition: fht-cn, section: Strength}
    examples:
      - {part: CSD-20-100-2UH, shock_torque_nm: 260, duty: &light [{time_s: 1, speed_rpm: 10, torque_nm: 5}], expect: {status: pass, limit: 260}}
      - {part: CSD-20-100-2UH, shock_torque_nm: 261, duty: *light, expect: fail}
      - {part: SHD-20-100-2SH, duty: *light, expect: none}

  - adds_to: wave.buckling
    source: *strength
    examples:
      - {part: SHF-20-100-2UH, shock_torque_nm: 440, duty: *light, expect: {status: pass, limit: 440}}
      - {part: SHF-20-100-2UH, shock_torque_nm: 441, duty: *light, expect: fail}
