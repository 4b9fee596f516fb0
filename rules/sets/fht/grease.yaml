# How much grease goes where, and the motions that starve the gear of it.
families: [fht]

quantities:
  takes_grease_amount: filling == "by_user"
  grease_needed_g: >-
    grease_amounts.horizontal_g if mounting == "horizontal"
    else grease_amounts.output_up_g if mounting == "output_up" else grease_amounts.output_down_g
  # Speeds are often entered without signs, so only a duty that never stops is taken to run one way.
  never_rests: moving_total(duty.time_s) >= total(duty.time_s) and not reverses(duty.speed_rpm)
  runs_one_way: default(one_direction, never_rests and not given(swing_deg))
  running_input_rpm: average_input_rpm * total(duty.time_s) / moving_total(duty.time_s)
  may_run_one_way: runs_one_way or not (given(one_direction) or given(swing_deg) or reverses(duty.speed_rpm))
  duty_swings_little: duty_swing_deg <= 5
  one_way_below_rpm: 1000
  most_grease_g: max(grease_amounts.output_up_g, grease_amounts.output_down_g)

facts:
  filling:
    - {when: {form: [SHG-2SO, SHF-2SO, SHG-2SH, SHF-2SH, SHD-2SH, CSG-2A, CSF-2A, SHG-2A, SHF-2A]}, is: by_user}
    - {when: {series: [CSG, CSF]}, is: open_to_motor}
    - {is: complete}

rules:
  - id: grease.mounting
    title: Grease for the mounting attitude
    when: {filling: open_to_motor, takes_grease_amount: false}
    require: mounting == "horizontal" or default(cover_gap_greased, False)
    otherwise: review
    limiting: false
    message: Mounted {attitude}, the gap between wave generator and input cover must be packed with grease. The catalog gives no amount.
    passed: The unit comes greased, and needs nothing more as it is mounted.
    remedy: Pack the gap at assembly, and confirm it with cover_gap_greased.
    source: &lubrication {edition: fht-cn, section: Lubrication}
    examples:
      - {part: CSF-20-100-2UH, mounting: horizontal, expect: pass}
      - {part: CSF-20-100-2UH, mounting: output_up, expect: review}
      - {part: CSF-20-100-2UH, mounting: output_down, cover_gap_greased: true, expect: pass}
      - {part: CSF-20-100-2UH, expect: missing}

  - id: grease.mounting
    title: Grease for the mounting attitude
    when: {filling: complete, takes_grease_amount: false}
    require: mounting == "horizontal"
    otherwise: note
    limiting: false
    message: The unit comes greased, and the catalog sets no condition on mounting it {attitude}.
    passed: The unit comes greased.
    remedy: Name the attitude in the order.
    source: *lubrication
    examples:
      - {part: SHF-20-100-2UH, mounting: horizontal, expect: pass}
      - {part: CSD-20-100-2UH, mounting: output_up, expect: note}

  - adds_to: grease.mounting
    doubt: The catalog gives no sound amount of grease for this part. Ask the maker.
    source: *lubrication
    examples:
      - {part: SHF-20-100-2SO, mounting: output_down, grease_g: 22, expect: {status: pass, limit: 22}}
      - {part: SHF-20-100-2SO, mounting: output_up, grease_g: 18.9, expect: {status: fail, limit: 19}}
      - {part: SHD-40-100-2SH, mounting: horizontal, grease_g: 40, expect: review}

  - id: grease.mounting
    title: Grease for the mounting attitude
    when: {filling: by_user, grease_g: absent}
    require: mounting == "horizontal"
    otherwise: review
    limit: grease_needed_g
    unit: g
    limiting: false
    message: The amount of grease matters when this form is mounted {attitude}. It needs {limit} g.
    remedy: Apply this amount and give it as grease_g.
    also:
      - require: given(grease_g)
        otherwise: note
        message: This form comes without grease; the note on applying it has the amount.
        remedy: Give the amount that is applied as grease_g to have it checked.
    source: *lubrication
    examples:
      - {part: SHF-20-100-2SO, mounting: horizontal, expect: {status: note, limit: 18}}
      - {part: SHF-20-100-2SO, mounting: output_down, expect: {status: review, limit: 22}}

  - id: grease.application
    title: Applying the grease
    when: {known_unit: true, filling: by_user}
    always: note
    value: grease_needed_g
    unit: g
    message: This form comes without its grease. It needs {grease_needed_g} g at assembly.
    remedy: Grease the teeth of both gears, the flex gear's wall and the wave generator, as in the maker's drawing. As delivered, the flex gear is held to the bearing only for transport.
    source: *lubrication
    examples:
      - {part: SHD-20-100-2SH, mounting: horizontal, expect: {status: note, value: 13}}
      - {part: CSD-20-100-2UH, expect: none}

  - id: grease.cavity
    title: Share of the space filled with grease
    require: grease_fill_pct < 50
    otherwise: review
    optional: [grease_fill_pct]
    unit: "%"
    limiting: false
    message: With {value}% of the free space filled, grease can leak; the catalog warns from {limit}%.
    remedy: Enlarge the space, or ask the maker.
    source: *lubrication
    examples:
      - {part: CSF-20-100-2UH, grease_fill_pct: 49, expect: pass}
      - {part: CSF-20-100-2UH, grease_fill_pct: 50, expect: review}

  - id: grease.one_direction
    title: Slow running in one direction
    when: {may_run_one_way: true}
    require: running_input_rpm >= 1000
    otherwise: note
    unit: rpm
    limiting: false
    message: At {value} rpm, running on in one direction at a steady load can starve the gear of grease.
    passed: The input turns fast enough for running one way.
    remedy: Give one_direction to have this checked.
    also:
      - require: running_input_rpm >= 1000 or not runs_one_way
        otherwise: review
        message: The input runs on in one direction at {value} rpm. Below {limit} rpm that can starve the gear of grease.
        remedy: Choose a higher ratio or ask the maker. If the axis does reverse, give the way back a negative speed.
    source: {edition: fht-cn, section: Other cautions on lubrication}
    examples:
      - {part: CSF-20-100-2UH, duty: [{time_s: 1, speed_rpm: 10, torque_nm: 5}], expect: pass}
      - {part: CSF-20-100-2UH, duty: [&slow {time_s: 1, speed_rpm: 9.9, torque_nm: 5}], expect: review}
      - {part: CSF-20-100-2UH, duty: [*slow, {<<: *slow, speed_rpm: 9.8}], expect: review}
      - {part: CSF-20-100-2UH, duty: [*slow, &pause {time_s: 1, speed_rpm: 0, torque_nm: 0}], expect: note}
      - {part: CSF-20-100-2UH, one_direction: true, duty: [*slow, *pause], expect: review}
      - {part: CSF-20-100-2UH, one_direction: false, duty: [*slow], expect: none}
      - {part: CSF-20-100-2UH, duty: [*slow, {time_s: 1, speed_rpm: -9.9, torque_nm: 5}], expect: none}

  - id: grease.swing
    title: Small swings
    when: {swing_deg: given}
    require: least_swing_deg > 5
    otherwise: review
    unit: deg
    limiting: false
    message: In swings of {value}° no film forms between the main bearing's rollers and races, and the life formula does not hold.
    remedy: Ask the maker, or let the axis make a longer move regularly.
    source: {edition: fht-cn, section: Life in oscillating motion}
    examples:
      - {part: CSF-20-100-2UH, swing_deg: 5.1, expect: pass}
      - {part: CSF-20-100-2UH, swing_deg: 5, expect: review}

  # Leaving out swing_deg must not hide a swing that the duty itself shows.
  - id: grease.swing
    title: Small swings
    when: {swing_deg: absent, duty: given, duty_swings_little: true}
    always: review
    value: duty_swing_deg
    unit: deg
    message: The duty swings through only about {duty_swing_deg}°, too little to keep the main bearing's rollers greased.
    remedy: Ask the maker, or let the axis make a longer move regularly.
    source: {edition: fht-cn, section: Life in oscillating motion}
    examples:
      # 10 rpm is 60° a second.
      - {part: CSF-20-100-2UH, duty: [&out {time_s: 0.083, speed_rpm: 10, torque_nm: 5}, {<<: *out, speed_rpm: -10}], expect: {status: review, value: 4.98}}
      - {part: CSF-20-100-2UH, duty: [&wider {time_s: 0.084, speed_rpm: 10, torque_nm: 5}, {<<: *wider, speed_rpm: -10}], expect: none}
