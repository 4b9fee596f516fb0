families: [flexwave]

quantities:
  coldest_c: gear_types.min_ambient_c
  warmest_c: gear_types.max_ambient_c
  takes_grease_amount: style != "gearhead"
  grease_name: gear_types.grease
  grease_needed_g: >-
    grease_amounts.c_horizontal_g if mounting == "horizontal"
    else grease_amounts.c_output_up_g if mounting == "output_up" else grease_amounts.c_output_down_g
  grease_a_g: grease_amounts.a_g
  grease_b_g: grease_amounts.b_g
  grease_d_g: grease_amounts.d_g
  has_grease_spots: listed(grease_amounts.a_g)
  input_swing_deg: least_swing_deg * reduction
  never_rests: moving_total(duty.time_s) >= total(duty.time_s) and not reverses(duty.speed_rpm)
  runs_one_way: one_direction if given(one_direction) else False if given(swing_deg) else never_rests
  # Type B2 asks for the filling in any attitude, types A and D only when vertical.
  fills_cavity: gear_type == "B2" or (gear_type != "gearhead" and given(mounting) and mounting != "horizontal")
  duty_swings_little: duty_swing_deg * reduction < 360 or (duty_swing_deg <= 5 and (has_bearing_load or style == "gearhead"))
  one_way_below_rpm: inf if style == "gearhead" else 0
  most_grease_g: max(grease_amounts.c_output_up_g, grease_amounts.c_output_down_g)
  stated_grease_name: '"Sumiplex SFB No.1" if lubricant == "sumiplex_sfb_no1" else "Sumiplex MP No.2" if lubricant == "sumiplex_mp_no2" else "another"'

rules:
  - adds_to: grease.ambient
    source: &lubricant
      - {edition: flexwave-cn, section: Lubricant information}
      - {edition: flexwave-us, section: Lubricant information}
      - {edition: flexwave-de, section: Lubricant information}
    examples:
      - {part: WPU-50-100-CR, ambient_c: 40, expect: pass}
      - {part: WPU-50-100-CR, ambient_c: 40.1, expect: fail}
      - {part: WPG-50-100-CR, ambient_c: 0, expect: pass}
      - {part: WPG-50-100-CR, ambient_c: -0.1, expect: fail}
      - {part: WPU-50-100-CR, expect: missing}

  - adds_to: grease.mounting
    message: Location C has {value} g of grease, and mounted {attitude} it needs {limit} g.
    remedy: Add grease inside the flex gear. If the housing cannot hold it there, ask the maker.
    source: *lubricant
    examples:
      - {part: WPU-50-100-CR, mounting: output_down, grease_g: 21, expect: {status: pass, limit: 21}}
      - {part: WPU-50-100-CR, mounting: output_up, grease_g: 17.9, expect: {status: fail, limit: 18}}
      - {part: WPC-50-100-CD, mounting: horizontal, grease_g: 7.9, expect: {status: fail, limit: 8}}

  - id: grease.mounting
    title: Grease for the mounting attitude
    when: {style: {not: [gearhead]}, grease_g: absent}
    require: mounting in ["horizontal"]
    otherwise: review
    limit: grease_needed_g
    unit: g
    limiting: false
    message: Mounted {attitude}, location C needs {limit} g of grease. Units come filled only for horizontal mounting.
    passed: Horizontal mounting needs {limit} g of grease at location C, which a unit comes with.
    remedy: Fill location C to this amount and give it as grease_g.
    also:
      - require: style not in ["cup_component", "hat_simple"]
        otherwise: note
        message: The catalog promises a filling only for units. See that location C has {limit} g of grease.
        remedy: Grease the inside of the flex gear at assembly.
    source: *lubricant
    examples:
      - {part: WPU-50-100-CR, mounting: horizontal, expect: {status: pass, limit: 16}}
      - {part: WPU-50-100-CR, mounting: output_down, expect: {status: review, limit: 21}}
      - {part: WPC-50-100-CR, mounting: horizontal, expect: note}
      - {part: WPU-50-100-CR, expect: missing}

  - id: grease.mounting
    title: Grease for the mounting attitude
    when: {style: gearhead, takes_grease_amount: false}
    require: mounting in ["horizontal"]
    otherwise: review
    limiting: false
    message: The gearhead comes sealed, and the catalog does not say that its filling suits vertical mounting, for which units need more.
    passed: The gearhead comes filled and sealed.
    remedy: Name the mounting attitude in the order and ask the maker to confirm the filling.
    source: {edition: flexwave-cn, section: Gearhead lubricant information, page: "104"}
    examples:
      - {part: WPG-50-100-CR, mounting: horizontal, expect: pass}
      - {part: WPG-50-100-CR, mounting: output_up, expect: review}

  - id: grease.type
    title: Grease
    when: {lubricant: given}
    require: lubricant == "standard" or stated_grease_name == grease_name
    otherwise: review
    message: The reducer's ratings, life and temperature range are for {grease_name}, and lubricant is {lubricant}.
    passed: The reducer runs in {grease_name}, as the catalog asks.
    remedy: Use {grease_name} from Sumico Lubricant, or have the maker confirm the other.
    source: *lubricant
    examples:
      - {part: WPU-50-100-CR, lubricant: sumiplex_sfb_no1, expect: pass}
      - {part: WPU-50-100-CN, lubricant: sumiplex_sfb_no1, expect: review}
      - {part: WPU-50-100-CN, lubricant: standard, expect: pass}
      - {part: WPG-50-100-CR, lubricant: oil, expect: review}

  - id: grease.type
    title: Grease
    when: {lubricant: absent}
    always: note
    message: The reducer runs in {grease_name} from Sumico Lubricant.
    remedy: Fill and top up with this grease only.
    source: *lubricant
    examples:
      - {part: WPU-50-100-CR, expect: note}
      - {part: BP120-60, expect: none}

  - id: grease.application
    title: Where to apply grease
    when: {has_grease_spots: true}
    always: note
    message: Besides location C, apply {grease_a_g} g at A, {grease_b_g} g at B and {grease_d_g} g at D, as far as the form's drawing shows them.
    remedy: If the housing's shape leaves the gear short of grease, ask the maker.
    source: *lubricant
    examples:
      - {part: WPC-50-100-CR, expect: note}
      - {part: WPU-50-100-CD, edition: flexwave-de, expect: none}
      - {part: WPG-50-100-CR, expect: none}

  - id: grease.cavity
    title: Grease beside the cam
    when: {style: {not: [gearhead]}, grease_fill_pct: given}
    require: grease_fill_pct >= (50 if fills_cavity else 0)
    unit: "%"
    limiting: false
    message: Grease fills {value}% of the space between the input assembly and the housing's inner wall, and the catalog asks for {limit}%.
    passed: Grease fills {value}% of the space beside the cam, and this type needs {limit}% as it is mounted.
    remedy: Fill half of that space at assembly.
    also:
      - require: grease_fill_pct <= 60
        otherwise: review
        message: Grease fills {value}% of the space beside the cam, where the catalog goes no further than 50%. Gearproof allows up to 60%, since more can churn and leak.
    source: *lubricant
    examples:
      - {part: WPU-50-100-CR, grease_fill_pct: 50, expect: pass}
      - {part: WPU-50-100-CR, grease_fill_pct: 49, expect: fail}
      - {part: WPU-50-100-CR, grease_fill_pct: 61, expect: review}
      - {part: WPU-50-100-CN, mounting: horizontal, grease_fill_pct: 0, expect: pass}
      - {part: WPU-50-100-CN, mounting: output_up, grease_fill_pct: 0, expect: fail}

  - id: grease.cavity
    title: Grease beside the cam
    when: {fills_cavity: true, grease_fill_pct: absent}
    always: note
    message: Half of the space between the input assembly and the housing's inner wall must hold grease.
    remedy: Fill it at assembly, and put the amount on the drawing. Give grease_fill_pct to have it checked.
    source: *lubricant
    examples:
      - {part: WPU-50-100-CR, mounting: horizontal, expect: note}
      - {part: WPU-50-100-CN, mounting: output_up, expect: note}
      - {part: WPU-50-100-CN, mounting: horizontal, expect: none}

  - id: grease.one_direction
    title: Running one way, or in small swings
    when: {style: gearhead}
    require: not runs_one_way
    otherwise: review
    limiting: false
    message: The gearhead runs on in one direction. That can starve it of grease, and the maker advises against it.
    passed: The gearhead does not run on in one direction.
    remedy: Reverse the gearhead regularly, or ask the maker. If the axis does reverse, give the way back a negative speed.
    also:
      - require: given(one_direction) or runs_one_way
        otherwise: note
        message: Running on in one direction, or swinging through a small angle, can starve the gearhead of grease.
        remedy: Give one_direction, and swing_deg if the output only swings, to have this checked.
    source: &precautions {edition: flexwave-cn, section: Gearhead precautions, page: "98"}
    examples:
      - {part: WPG-50-100-CR, one_direction: true, expect: review}
      - {part: WPG-50-100-CR, one_direction: false, expect: pass}
      - {part: WPG-50-100-CR, duty: [&turning {time_s: 1, speed_rpm: 10, torque_nm: 5}], expect: review}
      - {part: WPG-50-100-CR, duty: [*turning], one_direction: false, expect: pass}
      - {part: WPG-50-100-CR, duty: [*turning, {time_s: 1, speed_rpm: 0, torque_nm: 0}], expect: note}
      - {part: WPG-50-100-CR, duty: [*turning, &returning {time_s: 1, speed_rpm: -10, torque_nm: 5}], expect: note}
      - {part: WPU-50-100-CR, one_direction: true, expect: none}

  - id: grease.swing
    title: Small swings
    when: {style: gearhead, swing_deg: given}
    require: swing_deg >= 360 or (duty_swings and not duty_swings_little)
    value: swing_deg
    limit: 360
    passed: The output swings through {value}°, which is taken as no small swing.
    otherwise: review
    unit: deg
    limiting: false
    message: Small swings can starve the gearhead of grease. The catalog names no angle, so {value}° cannot be confirmed.
    remedy: Ask the maker, or let the output make a full turn regularly.
    source: *precautions
    examples:
      - {part: WPG-50-100-CR, swing_deg: 360, expect: pass}
      - {part: WPG-50-100-CR, swing_deg: 359, expect: review}

  # The warning is printed for the gearhead only. Elsewhere it is raised where the life formula's premise, a revolving cam, is gone.
  - id: grease.swing
    title: Small swings
    when: {style: {not: [gearhead]}, swing_deg: given}
    require: input_swing_deg >= 360
    otherwise: review
    unit: deg
    limiting: false
    message: In one swing the cam turns only {value}°. The catalog rates no such motion, and warns of it for the gearhead.
    passed: In one swing the cam turns {value}°. The catalog has no life formula for swings; lives are from the mean speed.
    remedy: Ask the maker, or let the axis make a longer move regularly.
    also:
      - require: least_swing_deg > 5 or not has_bearing_load
        otherwise: review
        message: In a swing of {least_swing_deg}° the loaded rollers of the output bearing hardly roll, and can fret. The catalog rates no such motion.
        remedy: Ask the maker, or let the axis make a longer move regularly.
    source: *precautions
    examples:
      - {part: WPU-50-100-CR, swing_deg: 3.6, duty: [*turning], expect: pass}
      - {part: WPU-50-100-CR, swing_deg: 3.5, duty: [*turning], expect: review}
      - {part: WPU-50-100-CR, swing_deg: 5.1, duty: &loaded [{time_s: 1, speed_rpm: 10, torque_nm: 5, radial_n: 100}], expect: pass}
      - {part: WPU-50-100-CR, swing_deg: 5, duty: *loaded, expect: review}

  # Leaving out swing_deg must not hide a swing that the duty itself shows.
  - id: grease.swing
    title: Small swings
    when: {swing_deg: absent, duty: given, duty_swings_little: true}
    always: review
    value: duty_swing_deg
    unit: deg
    message: The duty swings through only about {duty_swing_deg}°, which can starve the reducer of grease. The catalog rates no such motion.
    remedy: Ask the maker, or let the axis make a longer move regularly.
    source: *precautions
    examples:
      # 10 rpm is 60° a second.
      - {part: WPU-50-100-CR, duty: [{<<: *turning, time_s: 0.059}, {<<: *returning, time_s: 0.059}], expect: {status: review, value: 3.54}}
      - {part: WPU-50-100-CR, duty: [{<<: *turning, time_s: 0.061}, {<<: *returning, time_s: 0.061}], expect: none}
      - {part: WPG-50-100-CR, duty: [{<<: *turning, time_s: 0.083}, {<<: *returning, time_s: 0.083}], expect: review}
      - {part: WPG-50-100-CR, duty: [{<<: *turning, time_s: 0.084}, {<<: *returning, time_s: 0.084}], expect: none}
