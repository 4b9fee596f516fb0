# Surroundings, lubricant and accuracy.
families: [planetary]

inputs:
  duty_type: {label: Duty type ordered, kind: choice, choices: [S1, S5], context: true, about: "Filled for continuous (S1) or intermittent (S5) duty, unless the order code says"}
  backlash_class: {label: Backlash class, kind: choice, choices: [STD, LOW], context: true, about: "Standard or reduced backlash, unless the order code says"}
  max_windup_arcmin: {label: Wind-up accepted, unit: arcmin, about: Largest torsional wind-up at peak torque that the application accepts}

quantities:
  backlash_arcsec: 60 * (accuracy.backlash_low_arcmin if default(backlash_class, "STD") == "LOW" else accuracy.backlash_std_arcmin)

rules:
  - id: planetary.ambient
    title: Ambient temperature
    require: conditions.min_ambient_c <= ambient_c <= conditions.max_ambient_c
    otherwise: review
    unit: °C
    limiting: false
    message: The catalog's figures end at {limit} °C, and the ambient is {value} °C.
    remedy: Ask the maker, or heat or cool the surroundings.
    also:
      - require: ambient_c <= conditions.max_housing_c
        message: The housing may not be hotter than {conditions.max_housing_c} °C.
    source: &features {edition: planetary-tq, section: General information and features, page: 12 to 22}
    examples:
      - {part: TQ-090-10, ambient_c: -20, expect: pass}
      - {part: TQ-090-10, ambient_c: -21, expect: review}
      - {part: TQ-090-10, ambient_c: 66, expect: review}
      - {part: TQ-090-10, ambient_c: 91, expect: fail}
      - {part: TQ-090-10, expect: missing}

  - id: planetary.housing
    title: Housing temperature
    always: note
    message: The housing may reach {conditions.max_housing_c} °C. Its temperature is not calculated.
    remedy: Measure it on the first machine, in the hardest duty.
    source: *features
    examples:
      - {part: TQ-090-10, expect: note}

  - id: planetary.mounting
    title: Mounting
    asks_for: mounting
    require: given(mounting)
    otherwise: missing
    message: Cannot be checked without mounting.
    passed: No rating of the catalog depends on the attitude.
    remedy: Give mounting.
    source: &policy {edition: Gearproof, section: Planetary gearheads}
    examples:
      - {part: TQ-090-10, mounting: output_up, expect: pass}
      - {part: TQ-090-10, expect: missing}

  - id: planetary.life
    title: Required life
    asks_for: required_life_h
    require: given(required_life_h)
    otherwise: missing
    message: Cannot be checked without required_life_h.
    passed: The catalog's procedure sets no life for gears within their ratings. Only the output bearings' life is calculated.
    remedy: Give required_life_h.
    source: *policy
    examples:
      - {part: TQ-090-10, required_life_h: 20000, expect: pass}
      - {part: TQ-090-10, expect: missing}

  - id: planetary.duty_type
    title: Filling for continuous duty
    when: {continuous: true, duty_type: given}
    require: duty_type == "S1"
    otherwise: review
    message: The duty is continuous, and an S5 gearhead is filled with grease for intermittent duty.
    passed: An S1 gearhead is filled with oil for continuous duty.
    remedy: Order it as S1, or ask the maker.
    source: &code {edition: planetary-tq, section: Ordering code, page: 23}
    examples:
      - &steady {part: TQ 090 1 10 STD 80A3 CD 19 S1 SB KE, duty: [{time_s: 1, speed_rpm: 100, torque_nm: 50}], expect: pass}
      - {<<: *steady, part: TQ 090 1 10 STD 80A3 CD 19 S5 SB KE, expect: review}

  - id: planetary.duty_type
    title: Filling for continuous duty
    when: {continuous: true, duty: given, duty_type: absent}
    always: note
    message: The duty is continuous, and the line does not say how the gearhead is filled.
    remedy: Order it as S1, filled with oil.
    source: *code
    examples:
      - {<<: *steady, part: TQ-090-10, expect: note}
      - {part: TQ-090-10, mechanism: {kind: hoist, mass_kg: 50, diameter_mm: 200, speed_m_s: 1, accel_time_s: 1, constant_time_s: 7200, dwell_time_s: 1, efficiency_pct: 95, own_bearings: true}, expect: note}
      - {part: TQ-090-10, expect: none}
      - {part: TQ-090-10, duty: [{time_s: 1, speed_rpm: 100, torque_nm: 50}, {time_s: 1, speed_rpm: 0, torque_nm: 0}], expect: none}

  - id: accuracy.backlash
    title: Backlash
    require: backlash_arcsec <= max_backlash_arcsec
    optional: [max_backlash_arcsec]
    unit: arcsec
    message: The gearhead has up to {value} arcsec of backlash, and {limit} arcsec is accepted.
    remedy: Order the class LOW, or a ratio with one stage.
    source: &tables {edition: planetary-tq, section: Technical specifications, page: 25 to 33}
    examples:
      - {part: TQ-090-10, max_backlash_arcsec: 180, expect: {status: pass, value: 180}}
      - {part: TQ-090-10, max_backlash_arcsec: 179, expect: fail}
      - {part: TQ 090 1 10 LOW, max_backlash_arcsec: 120, expect: {status: pass, value: 120}}

  - id: accuracy.windup
    title: Torsional wind-up at peak torque
    require: peak_torque_nm / accuracy.stiffness_nm_per_arcmin <= max_windup_arcmin
    optional: [max_windup_arcmin]
    unit: arcmin
    message: The peak torque twists the output by {value} arcmin, and {limit} arcmin is accepted.
    remedy: Choose a larger size.
    source: *tables
    examples:
      - &stiff {part: TQ-090-10, max_windup_arcmin: 2, duty: [{time_s: 1, speed_rpm: 100, torque_nm: 56}], expect: {status: pass, value: 2}}
      - {<<: *stiff, max_windup_arcmin: 1.9, expect: fail}
