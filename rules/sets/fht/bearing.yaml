# The cross roller bearing that carries the output. A component set has none.
families: [fht]

quantities:
  lacks_bearings: has_form and component_set
  # The catalog's table of load factors is lost. The least and the greatest are the ends of the ranges usual for rolling bearings.
  greatest_load_factor: 1.2 if load_class == "uniform" else 1.5 if load_class == "moderate" else 3.0
  load_factor_life_share: (least_load_factor / greatest_load_factor) ** (10 / 3)
  shortest_bearing_life_h: bearing_life_h * load_factor_life_share
  oscillates: given(swing_deg) or given(swings_per_min)
  swing_rate_per_min: default(swings_per_min, average_output_rpm * 180 / swing_deg)
  oscillating_life_h: bearing_life_rev / (60 * swing_rate_per_min) * 90 / (swing_deg / 2)
  shortest_oscillating_life_h: oscillating_life_h * load_factor_life_share
  needed_static_safety: 3 if default(high_precision, False) else 1.5 if load_class == "uniform" else 2
  # The rigidity is a reference figure, and can be as low as 80% of it.
  greatest_tilt_arcmin: tilt_arcmin / 0.8
  duty_swings_per_min: average_output_rpm * 180 / shown_swing_deg
  rate_denies_duty: given(swings_per_min) and duty_swings and 1.25 * swings_per_min < duty_swings_per_min

rules:
  - adds_to: bearing.moment
    doubt: &no_bearing The catalog has no sound figure for a main bearing of this part. Ask the maker, or for a component set check your own bearing.
    remedy: Bring the load closer to the output face, add a support bearing, or choose an SHG, an SHF or a larger size.
    source: &main_bearing {edition: fht-cn, section: Checking the main bearing}
    examples:
      # 1000 N x (81.5 + 9.5) mm = 91 Nm.
      - {part: CSF-20-100-2UH, radial_arm_mm: 81.5, axial_arm_mm: 0, duty: &radial [{time_s: 1, speed_rpm: 10, torque_nm: 5, radial_n: 1000}], expect: {status: pass, value: 91, limit: 91}}
      - {part: CSF-20-100-2UH, radial_arm_mm: 82, axial_arm_mm: 0, duty: *radial, expect: fail}
      - {part: CSF-20-100-2UH, duty: *radial, expect: missing}
      - {part: CSF-20-100-2A-GR, radial_arm_mm: 10, axial_arm_mm: 0, duty: *radial, expect: review}

  - adds_to: bearing.life
    message: The main bearing lasts {value} h of the {limit} h required, even with a load factor as low as {least_load_factor}.
    passed: >-
      The main bearing lasts {value} h with a load factor of {least_load_factor}, and {shortest_bearing_life_h} h with
      {greatest_load_factor}. The catalog's table of factors is lost; these are the usual ones for rolling bearings.
    doubt: *no_bearing
    remedy: &relieve Shorten the load's lever, add a support bearing, or choose an SHG, an SHF or a larger size.
    also:
      - require: shortest_bearing_life_h >= required_life_h
        otherwise: review
        message: >-
          The main bearing lasts {value} h with a load factor of {least_load_factor}, but {shortest_bearing_life_h} h with
          {greatest_load_factor}. The catalog's table of factors is lost.
        remedy: &ask_factor Ask the maker which load factor applies, or choose a larger size.
    source: *main_bearing
    examples:
      # 1000 N + 2 x 50 Nm / 0.05 m = 3000 N. 10^6 / 600 x (5780 / 3000)^(10/3) = 14,832 h; with a factor of 1.2, 8,077 h.
      - {part: CSF-20-100-2UH, radial_arm_mm: 40.5, axial_arm_mm: 0, load_class: uniform, required_life_h: 8070, duty: *radial, expect: {status: pass, value: 14832}}
      - {part: CSF-20-100-2UH, radial_arm_mm: 40.5, axial_arm_mm: 0, load_class: uniform, required_life_h: 8085, duty: *radial, expect: review}
      - {part: CSF-20-100-2UH, radial_arm_mm: 40.5, axial_arm_mm: 0, load_class: uniform, required_life_h: 14840, duty: *radial, expect: fail}
      # A purely axial 5000 N counts as 0.67 x 5000 N: 10^6 / 600 x (5780 / 3350)^(10/3) = 10,267 h.
      - {part: CSF-20-100-2UH, radial_arm_mm: 0, axial_arm_mm: 0, load_class: uniform, required_life_h: 5000, duty: [{time_s: 1, speed_rpm: 10, torque_nm: 5, axial_n: 5000}], expect: {status: pass, value: 10267}}

  - id: bearing.oscillating_life
    title: Life of the main bearing in swings
    when: {has_bearing_load: true, oscillates: true}
    require: oscillating_life_h >= required_life_h
    unit: h
    message: At {swing_rate_per_min} swings a minute the main bearing lasts {value} h of the {limit} h required.
    doubt: *no_bearing
    remedy: *relieve
    also:
      - require: shortest_oscillating_life_h >= required_life_h
        otherwise: review
        message: With a load factor of {greatest_load_factor} the main bearing lasts only {shortest_oscillating_life_h} h. The catalog's table of factors is lost.
        remedy: *ask_factor
    source: {edition: fht-cn, section: Life in oscillating motion}
    examples:
      # 10^6 / (60 x 40) x 90 / 45 x (5780 / 3000)^(10/3) = 7,416 h; with a factor of 1.2, 4,039 h.
      - {part: CSF-20-100-2UH, swing_deg: 90, swings_per_min: 40, radial_arm_mm: 40.5, axial_arm_mm: 0, load_class: uniform, required_life_h: 4030, duty: *radial, expect: {status: pass, value: 7416}}
      - {part: CSF-20-100-2UH, swing_deg: 90, swings_per_min: 40, radial_arm_mm: 40.5, axial_arm_mm: 0, load_class: uniform, required_life_h: 4045, duty: *radial, expect: review}
      - {part: CSF-20-100-2UH, swing_deg: 90, swings_per_min: 40, radial_arm_mm: 40.5, axial_arm_mm: 0, load_class: uniform, required_life_h: 7420, duty: *radial, expect: fail}
      - {part: CSF-20-100-2UH, swing_deg: 90, radial_arm_mm: 40.5, axial_arm_mm: 0, load_class: uniform, required_life_h: 4030, duty: *radial, expect: {status: pass, value: 14832}}
      - {part: CSF-20-100-2UH, swings_per_min: 40, radial_arm_mm: 40.5, axial_arm_mm: 0, load_class: uniform, required_life_h: 4030, duty: *radial, expect: missing}

  - id: agree.swing_rate
    title: Swing rate against the duty
    when: {rate_denies_duty: true}
    always: review
    message: The line gives swings_per_min as {swings_per_min}, but the duty travels as far as {duty_swings_per_min} swings a minute.
    remedy: Correct swings_per_min, or leave it out to have it taken from the duty.
    source: {edition: Gearproof, section: Inputs that must agree}
    examples:
      - {part: CSF-20-100-2UH, swings_per_min: 23, duty: &to_and_fro [{time_s: 1, speed_rpm: 10, torque_nm: 5}, {time_s: 1, speed_rpm: -10, torque_nm: 5}], expect: review}
      - {part: CSF-20-100-2UH, swings_per_min: 30, duty: *to_and_fro, expect: none}

  - id: bearing.static_safety
    title: Static safety of the main bearing
    when: {has_bearing_load: true}
    require: static_safety > needed_static_safety
    message: The peak load of {static_load_n} N leaves a static safety of {value}; this service needs more than {limit}.
    doubt: *no_bearing
    remedy: Lower the peak force, add a support bearing, or choose an SHG, an SHF or a larger size.
    source: {edition: fht-cn, section: Static safety factor}
    examples:
      # 9000 N over 1000 N + 2 x 1000 N x lever / 0.05 m: levers of 125, 87.5 and 50 mm give 1.5, 2 and 3.
      - {part: CSF-20-100-2UH, radial_arm_mm: 115, axial_arm_mm: 0, load_class: uniform, duty: *radial, expect: {status: pass, limit: 1.5}}
      - {part: CSF-20-100-2UH, radial_arm_mm: 115.5, axial_arm_mm: 0, load_class: uniform, duty: *radial, expect: {status: fail, value: 1.5}}
      - {part: CSF-20-100-2UH, radial_arm_mm: 77, axial_arm_mm: 0, load_class: moderate, duty: *radial, expect: {status: pass, limit: 2}}
      - {part: CSF-20-100-2UH, radial_arm_mm: 79, axial_arm_mm: 0, load_class: heavy, duty: *radial, expect: {status: fail, limit: 2}}
      - {part: CSF-20-100-2UH, radial_arm_mm: 41, axial_arm_mm: 0, load_class: uniform, high_precision: true, duty: *radial, expect: {status: fail, limit: 3}}

  - adds_to: bearing.tilt
    doubt: *no_bearing
    remedy: Shorten the load's lever, or choose an SHG, an SHF or a larger size.
    also:
      - require: greatest_tilt_arcmin <= max_tilt_arcmin
        otherwise: review
        message: The tilt is {value} arcmin, but {greatest_tilt_arcmin} arcmin at the lower limit of the bearing's rigidity.
        remedy: Ask the maker for a guaranteed rigidity, or choose a larger size.
    source: {edition: fht-cn, section: Main bearing specifications}
    examples:
      # 50 Nm / 128,000 Nm/rad = 1.343 arcmin, and 1.679 at 80%.
      - {part: CSF-20-100-2UH, radial_arm_mm: 40.5, axial_arm_mm: 0, max_tilt_arcmin: 1.68, duty: *radial, expect: {status: pass, value: 1.343}}
      - {part: CSF-20-100-2UH, radial_arm_mm: 40.5, axial_arm_mm: 0, max_tilt_arcmin: 1.67, duty: *radial, expect: review}
      - {part: CSF-20-100-2UH, radial_arm_mm: 40.5, axial_arm_mm: 0, max_tilt_arcmin: 1.34, duty: *radial, expect: fail}

  - adds_to: bearing.support
    message: A component set has no bearings of its own, and must take no external force on its wave generator or flex gear.
    remedy: >-
      Carry input and output each in two preloaded bearings set apart, concentric with the housing. Keep the flex gear's
      flange within its boss, with a rounded edge.
    source: {edition: fht-cn, section: Design guidelines}
    examples:
      - {part: SHF-20-100-2A-GR, expect: note}
      - {part: SHF-20-100-2UH, expect: none}
