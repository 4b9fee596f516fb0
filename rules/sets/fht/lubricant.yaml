# Which lubricant, how warm it may get, and when to change it. The source often says "oil" for grease and "oil mist" for oil.
families: [fht]

quantities:
  lubricant_used: default(lubricant, "standard")
  lubricant_name: lubricants(lubricant=lubricant_used).name
  oil_lubricated: lubricants(lubricant=lubricant_used).is_oil
  coldest_c: lubricants(lubricant=lubricant_used).minimum_c
  warmest_c: lubricants(lubricant=lubricant_used).maximum_c
  coldest_confirmed_c: lubricants(lubricant=lubricant_used).confirmed_minimum_c
  warmest_confirmed_c: lubricants(lubricant=lubricant_used).confirmed_maximum_c
  standard_grease: '"SK-2" if size <= 17 else "SK-1A"'
  grease_interval_share: min((ratings.rated_torque_nm / average_torque_nm) ** 3, 1)
  running_s: moving_total(duty.time_s)
  resting_s: total(duty.time_s) - running_s
  # The catalog does not say how long a stop must be. Half the time at rest and half the rated speed are Gearproof's own thresholds.
  stops_cool: resting_s >= running_s and average_input_rpm <= series_data.rated_input_rpm / 2
  # The printed time is for the rated load, and heat goes with speed and torque.
  allowed_run_min: >-
    continuous_running.rated_load_min / max(running_input_rpm / series_data.rated_input_rpm, 1)
    / max(average_torque_nm / ratings.rated_torque_nm, 1)
  # A stop takes its own length off a run. Where they never balance, the duty as it is written is the least that runs.
  uncooled_run_s: longest_spell(duty.speed_rpm, above=peak_output_rpm / 200, pause_s=inf, recovery=1)
  evident_run_s: uncooled_run_s if uncooled_run_s < inf else 60 * shown_run_min
  longest_run_min: max(continuous_run_min, evident_run_s / 60) if given(continuous_run_min) else evident_run_s / 60
  lubricant_is_colder: given(lubricant_temperature_c) and given(ambient_c) and lubricant_temperature_c < ambient_c

rules:
  - adds_to: grease.ambient
    message: An ambient temperature of {value} °C is outside the range of {lubricant_name}, which ends at {limit} °C.
    doubt: &special_lubricant The catalog gives only this lubricant's own range. Whether the reducer and its materials bear the temperature is for the maker to say.
    remedy: Heat or cool the surroundings, or order another lubricant, such as 4B No.2 grease, and give it as lubricant.
    also:
      - require: coldest_confirmed_c <= ambient_c <= warmest_confirmed_c
        otherwise: review
        message: One page gives {warmest_c} °C as the ambient limit of {lubricant_name}, and another as the limit of the grease itself, which runs warmer.
        remedy: Ask the maker about running at {value} °C.
    source: &lubricants {edition: fht-cn, section: Lubricants}
    examples:
      - {part: CSF-20-100-2UH, ambient_c: 40, expect: pass}
      - {part: CSF-20-100-2UH, ambient_c: 41, expect: fail}
      - {part: CSF-20-100-2UH, ambient_c: 0, expect: pass}
      - {part: CSF-20-100-2UH, ambient_c: -1, expect: fail}
      - {part: CSF-20-100-2UH, ambient_c: -10, lubricant: 4b_no2, expect: pass}
      - {part: CSF-20-100-2UH, ambient_c: 70, lubricant: 4b_no2, expect: review}
      - {part: CSF-20-100-2UH, ambient_c: 71, lubricant: 4b_no2, expect: fail}
      - {part: CSF-20-100-2UH, ambient_c: -30, lubricant: sh_kii, expect: review}
      - {part: CSF-20-100-2UH, ambient_c: -31, lubricant: sh_kii, expect: fail}

  - id: grease.temperature
    title: Temperature in running
    require: lubricant_temperature_c <= ambient_c + 40
    optional: [lubricant_temperature_c]
    unit: °C
    limiting: false
    message: At {value} °C the lubricant is more than 40 K above its surroundings.
    passed: At {value} °C the lubricant is no more than 40 K above its surroundings.
    remedy: Lower the speed or the load, lengthen the pauses, or cool the housing.
    also:
      - require: lubricant_temperature_c <= (80 if lubricant_used in ["standard", "oil"] else min(warmest_c, 80))
        otherwise: review
        message: At {value} °C the inside is past 80 °C, or past the range of {lubricant_name}.
        remedy: Ask the maker about the lubricant, its change interval, the seals and the pressure inside.
    source: *lubricants
    examples:
      - {part: CSF-20-100-2UH, ambient_c: 25, lubricant_temperature_c: 65, expect: pass}
      - {part: CSF-20-100-2UH, ambient_c: 25, lubricant_temperature_c: 66, expect: fail}
      - {part: CSF-20-100-2UH, ambient_c: 40, lubricant: 4b_no2, lubricant_temperature_c: 71, expect: review}

  - id: agree.temperature
    title: Lubricant against ambient temperature
    when: {lubricant_is_colder: true}
    always: review
    message: The line gives lubricant_temperature_c as {lubricant_temperature_c} °C, but ambient_c is {ambient_c} °C, and a running gear is warmer than its surroundings.
    remedy: Give the lubricant's highest temperature, not its rise.
    source: {edition: Gearproof, section: Inputs that must agree}
    examples:
      - {part: CSF-20-100-2UH, ambient_c: 25, lubricant_temperature_c: 24, expect: review}
      - {part: CSF-20-100-2UH, ambient_c: 25, lubricant_temperature_c: 25, expect: none}

  - id: wave.continuous_running
    title: Continuous running of the hollow unit
    when: {style: hat_hollow, series: [SHG, SHF]}
    require: longest_run_min <= allowed_run_min
    otherwise: review
    unit: min
    limiting: false
    message: The unit runs {value} min without cooling down. At this speed and load it can reach 80 °C inside in {limit} min.
    passed: The unit runs {value} min before it can cool down, of the {limit} min allowed.
    remedy: Shorten the runs, choose the form 2UJ or 2SH, or ask the maker about lubricant and seals.
    also:
      - require: given(continuous_run_min) or stops_cool
        otherwise: review
        message: The duty rests too little to be sure that the unit cools down. Its seals can heat it to 80 °C in {limit} min.
        remedy: Give the longest spell of this duty as continuous_run_min, choose the form 2UJ or 2SH, or ask the maker.
    source: {edition: fht-cn, section: Continuous running time of the hollow unit}
    examples:
      - {part: SHF-25-100-2UH, duty: [&run {time_s: 2700, speed_rpm: 20, torque_nm: 5}, &rest {time_s: 2700, speed_rpm: 0, torque_nm: 0}], expect: {status: pass, limit: 45}}
      - {part: SHF-25-100-2UH, duty: [{<<: *run, time_s: 2701}, {<<: *rest, time_s: 9000}], expect: review}
      - {part: SHF-25-100-2UH, duty: [&move {<<: *run, time_s: 10}, {<<: *rest, time_s: 10}], expect: pass}
      - {part: SHF-25-100-2UH, duty: [{<<: *move, speed_rpm: 10}, {<<: *rest, time_s: 9.9}], expect: review}
      - {part: SHF-25-100-2UH, duty: [{<<: *move, speed_rpm: 20.1}, {<<: *rest, time_s: 10}], expect: review}
      - {part: SHG-25-100-2UH, duty: [*move], expect: review}
      - {part: SHG-25-100-2UH, continuous_run_min: 45, duty: [*move], expect: pass}
      - {part: SHG-25-100-2UH, continuous_run_min: 46, duty: [*move], expect: review}
      # 45 min x 2000 / 3000 rpm, and 45 min x 67 / 100.5 Nm.
      - {part: SHF-25-100-2UH, continuous_run_min: 31, duty: [{<<: *move, speed_rpm: 30}], expect: {status: review, limit: 30}}
      - {part: SHF-25-100-2UH, continuous_run_min: 31, duty: [{<<: *move, torque_nm: 100.5}], expect: {status: review, limit: 30}}
      - {part: SHF-25-100-2UH, continuous_run_min: 10, duty: [{<<: *run, time_s: 3600}, *rest], expect: {status: review, value: 60}}
      - {part: SHG-25-100-2UJ, duty: [*move], expect: none}

  - id: grease.type
    title: Grease
    when: {oil_lubricated: false}
    always: note
    message: The standard grease of this size is {standard_grease}; 4B No.2 lasts longer and needs tighter sealing. Sealed grease keeps for five years.
    remedy: Mix no other lubricant with it, and give the reducer a housing of its own. Ask the maker before using a softer grease (NLGI 0).
    source: *lubricants
    examples:
      - {part: CSF-20-100-2UH, expect: note}
      - {part: CSF-20-100-2UH, lubricant: oil, expect: none}

  - id: grease.change
    title: Grease change
    when: {oil_lubricated: false}
    always: note
    value: grease_interval_share
    message: The grease's life falls with its temperature, and with the cube of a mean torque above the rated one. At this torque it is {grease_interval_share} times the graph's.
    remedy: Read the number of input turns between changes from the maker's graph, and allow for the torque.
    source: &change {edition: fht-cn, section: Lubricant change}
    examples:
      - {part: CSF-20-100-2UH, duty: [{time_s: 1, speed_rpm: 20, torque_nm: 40}], expect: {status: note, value: 1}}
      - {part: CSF-20-100-2UH, duty: [{time_s: 1, speed_rpm: 20, torque_nm: 50}], expect: {status: note, value: 0.512}}
      - {part: CSF-20-100-2UH, lubricant: oil, expect: none}

  - id: oil.design
    title: Oil in place of grease
    when: {oil_lubricated: true}
    always: review
    message: Units are built for grease, and the oil level, quantity and grooves for {lubricant_name} are not in the catalog.
    remedy: Ask the maker for an oil-lubricated design.
    source: *lubricants
    examples:
      - {part: CSF-20-100-2UH, lubricant: oil, expect: review}
      - {part: CSF-20-100-2UH, lubricant: 4b_no2, expect: none}

  - id: oil.change
    title: Oil change
    when: {oil_lubricated: true}
    always: note
    message: Oil is first changed after 100 h, then every 1,000 h or six months.
    remedy: Put this in the maintenance plan, and change sooner in harsh service.
    source: *change
    examples:
      - {part: CSF-20-100-2UH, lubricant: oil, expect: note}
      - {part: CSF-20-100-2UH, expect: none}
