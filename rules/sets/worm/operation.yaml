families: [worm]

rules:
  - id: worm.max_speed
    title: Highest input speed
    require: input_speed_rpm <= 1800
    unit: rpm
    limiting: false
    message: The input turns at {value} rpm, above the highest allowed speed of {limit} rpm.
    remedy: Use a slower motor, such as one with four poles, or a reduction ahead of the worm.
    also:
      - require: input_speed_rpm > 0
        otherwise: missing
        message: The line gives input_speed_rpm as 0, and a unit that never turns has no rating.
        remedy: Give the speed at which the input runs.
    source: {edition: worm-jp, page: B-3, section: Input speed}
    examples:
      - {part: BP120-60, input_speed_rpm: 1800, expect: pass}
      - {part: BP120-60, input_speed_rpm: -1801, expect: fail}
      - {part: BP120-60, input_speed_rpm: 0, expect: missing}

  - id: worm.low_speed
    title: Lubrication at low input speed
    require: input_speed_rpm > 600
    unit: rpm
    limiting: false
    otherwise: review
    message: At {value} rpm oil may not reach the bearings, and efficiency is low. The maker must be asked at {limit} rpm or less.
    passed: At {value} rpm the input is above the {limit} rpm at which lubrication needs the maker's advice.
    remedy: Ask the maker for the oil quantity and lubrication method.
    source: {edition: worm-jp, page: B-3, section: Input speed}
    examples:
      - {part: BP120-60, input_speed_rpm: 601, expect: pass}
      - {part: BP120-60, input_speed_rpm: 600, expect: review}

  # The catalog names no figure. Its own four-pole motors, the slowest rated at 1410 rpm, are plainly not meant.
  - id: worm.medium_speed
    title: Lubrication at medium input speed
    require: input_speed_rpm >= 1410
    unit: rpm
    limiting: false
    otherwise: note
    message: Even above 600 rpm, some sizes, ratios and attitudes get too little oil to the bearings. The catalog does not say up to what speed.
    passed: The input turns at the speed of a four-pole motor or faster.
    remedy: Tell the maker that the input turns at {input_speed_rpm} rpm when ordering.
    source: {edition: worm-jp, page: B-3, section: Input speed}
    examples:
      - {part: BP120-60, input_speed_rpm: 1410, expect: pass}
      - {part: BP120-60, input_speed_rpm: 1409, expect: note}

  - id: worm.mounting
    title: Mounting attitude
    require: mounting == "standard"
    otherwise: review
    message: The attitude "{mounting}" changes the oil level at the gears and bearings, and needs the maker's advice at any speed.
    passed: The unit stands in the standard attitude of its form.
    remedy: Ask the maker for the oil quantity and lubrication, or choose the form that is built for this position (B worm below, W worm above, K output vertical).
    source: {edition: worm-jp, page: "B-3, B-7", section: Special mounting attitudes}
    examples:
      - {part: BP120-60, mounting: standard, expect: pass}
      - {part: BP120-60, mounting: inverted, expect: review}
      - {part: K120-60, mounting: side, expect: review}
      - {part: WP120-60, mounting: inclined, expect: review}
      - {part: BP120-60, expect: missing}

  - id: worm.self_lock
    title: Holding a load at rest
    require: braked if holds_load else True
    message: The load would drive the output backwards and there is no brake. A standard worm unit never locks fully, at any ratio.
    passed: No load depends on the worm locking by itself.
    remedy: Fit a brake that holds the whole load, and tell the maker if the worm is to help with holding.
    source: {edition: worm-jp, page: B-3, section: Self-locking}
    examples:
      - {part: BP120-60, holds_load: false, expect: pass}
      - {part: BP120-60, holds_load: true, brake: true, expect: pass}
      - {part: BP120-60, holds_load: true, brake: false, expect: fail}
      - {part: BP120-60, holds_load: true, expect: fail}
      - {part: BP120B-60, holds_load: true, expect: pass}
      - {part: BP120E-60, holds_load: true, expect: fail}
      - {part: BP120-60, brake: true, expect: missing}
