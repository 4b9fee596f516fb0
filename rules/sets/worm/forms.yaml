families: [worm]

facts:
  output_shaft:
    - {when: {form: [AO, AOB, AOBP, AOW, AOWP, AOK, AOKP]}, is: hollow}
    - {is: solid}
  output_axis:
    - {when: {form: [K, AK, AKP, AOK, AOKP]}, is: vertical}
    - {is: horizontal}
  standing:
    - {when: {form: [B, W], size: [100, 120, 135]}, is: superseded}
    - {when: {form: [A, AO]}, is: old_keys}
    - {is: current}

quantities:
  true_ratio: gear_sets.true_ratio
  true_output_rpm: input_speed_rpm / true_ratio
  ratio_error_pct: 100 * abs(true_ratio - ratio) / ratio
  ratio_is_exact: true_ratio == ratio
  weight_kg: >-
    housings.weight_kg if drive == "shaft"
    else motor_weights.motor_unit_kg if drive == "motor"
    else motor_weights.brake_unit_kg

rules:
  - id: worm.superseded
    title: Superseded model
    when: {standing: superseded}
    always: review
    message: Form {form} in size {size} has been replaced by {form}P. It was checked on the ratings of {form}P, because the catalog no longer describes the old model.
    remedy: Specify {form}P{size} and check its fit, or ask the maker whether the old model can still be had.
    source: {edition: worm-jp, page: B-29 to B-35, section: Dimensions of forms B and W}
    examples:
      - {part: B120-60, expect: review}
      - {part: W100-30, expect: review}
      - {part: BP120-60, expect: none}
      - {part: B155-60, expect: none}

  - id: worm.old_keys
    title: Forms with keys to the old standard
    when: {standing: old_keys}
    always: review
    message: Form {form} has keys to the old JIS standard and is now made only to special order.
    remedy: Specify {form}W, which has the same shaft positions and no feet, or ask the maker for the special.
    source: {edition: worm-jp, page: B-10, section: Main specifications of the A and AO series}
    examples:
      - {part: AO80-30, expect: review}
      - {part: AOW80-30, expect: none}

  - id: worm.true_ratio
    title: True ratio
    when: {max_ratio_error_pct: absent, ratio_is_exact: false}
    always: note
    value: true_ratio
    message: The true ratio is {true_ratio}, not {ratio}.
    remedy: Work out speeds and positions with the true ratio.
    source: {edition: worm-jp, page: B-15 to B-18, section: Rated capacity}
    examples:
      - {part: B155-10, expect: {status: note, value: 9.66}}
      - {part: B155-20, expect: none}

  - id: worm.ratio_error
    title: True against nominal ratio
    require: ratio_error_pct <= max_ratio_error_pct
    optional: [max_ratio_error_pct]
    unit: "%"
    limiting: false
    message: The true ratio is {true_ratio}, which is {value}% from the nominal {ratio}; {limit}% is accepted.
    remedy: Correct the difference elsewhere in the drive, or choose a size whose true ratio is the nominal one.
    source: {edition: worm-jp, page: B-15 to B-18, section: Rated capacity}
    examples:
      - {part: B155-10, max_ratio_error_pct: 3.5, expect: {status: pass, value: 3.4}}
      - {part: B155-10, max_ratio_error_pct: 3.3, expect: fail}
      - {part: B155-10, expect: not_checked}

  - id: accuracy.backlash
    title: Backlash
    require: backlash.max_deg * 3600 <= max_backlash_arcsec
    optional: [max_backlash_arcsec]
    unit: arcsec
    limiting: false
    message: Backlash at the output is up to {value} arcsec, and units are mostly built near that figure; {limit} arcsec is accepted.
    passed: Backlash at the output is up to {value} arcsec, not counting the end play of the input shaft; {limit} arcsec is accepted.
    remedy: A worm gear needs its backlash to expand when hot. Choose a larger size, a higher ratio or another kind of reducer.
    source: {edition: worm-jp, page: B-27, section: Backlash}
    examples:
      - {part: BP120-60, max_backlash_arcsec: 576, expect: {status: pass, value: 576}}
      - {part: BP120-60, max_backlash_arcsec: 575, expect: fail}
      - {part: B50-15, max_backlash_arcsec: 1000, expect: {status: fail, value: 1152}}
