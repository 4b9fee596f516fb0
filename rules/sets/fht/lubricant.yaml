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
  # A duty that never stops runs for as long as the machine does.
  duty_run_min: moving_total(duty.time_s) / 60 if moving_total(duty.time_s) < total(duty.time_s) else required_life_h * 60
  longest_run_min: default(continuous_run_min, duty_run_min)

rules:
  - id: grease.ambient
    title: Ambient temperature
    require: coldest_c <= ambient_c <= warmest_c
    unit: °C
    limiting: false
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

  - id: wave.continuous_running
    title: Continuous running of the hollow unit
    when: {style: hat_hollow, series: [SHG, SHF]}
    require: longest_run_min <= continuous_running.rated_load_min
    otherwise: review
    unit: min
    limiting: false
    message: The unit runs {value} min without a stop. Its input seals and bearings heat it to 80 °C in {limit} min at rated load.
    passed: The unit runs {value} min without a stop, of the {limit} min allowed. If its pauses are too short to cool it, give continuous_run_min.
    remedy: Give the longest run as continuous_run_min, choose the form 2UJ or 2SH, or ask the maker about lubricant and seals.
    source: {edition: fht-cn, section: Continuous running time of the hollow unit}
    examples:
      - {part: SHF-25-100-2UH, duty: [{time_s: 2700, speed_rpm: 20, torque_nm: 5}, &pause {time_s: 600, speed_rpm: 0, torque_nm: 0}], expect: {status: pass, limit: 45}}
      - {part: SHF-25-100-2UH, duty: [{time_s: 2701, speed_rpm: 20, torque_nm: 5}, *pause], expect: review}
      - {part: SHG-25-100-2UH, required_life_h: 7000, duty: &endless [{time_s: 1, speed_rpm: 20, torque_nm: 5}], expect: review}
      - {part: SHG-25-100-2UH, continuous_run_min: 45, duty: *endless, expect: pass}
      - {part: SHG-25-100-2UJ, duty: *endless, expect: none}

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
    message: The grease's life falls with its temperature, by a graph that the source lacks. The factor for this load is {grease_interval_share}.
    remedy: Read the number of input turns between changes from the maker's graph, and multiply it by this factor.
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
