# Oil, assembly and maintenance.
families: [worm]

quantities:
  oil_fill_l: housings.oil_l
  oil_fill_listed: listed(housings.oil_l)
  factory_oil: sizes.factory_oil
  input_diameter_mm: shafts.input_diameter_mm
  output_diameter_mm: shafts.output_diameter_mm
  output_fit: '"H7" if output_shaft == "hollow" else "m6" if size >= 350 else "h7"'

rules:
  - id: worm.oil_quantity
    title: Oil quantity
    when: {mounting: standard}
    require: oil_l >= oil_fill_l
    optional: [oil_l]
    unit: L
    limiting: false
    message: The housing holds {value} L of oil and needs {limit} L.
    doubt: The catalog has no sure oil quantity for {form}{size}.
    remedy: Fill to the specified quantity and check the level.
    also:
      - require: oil_l <= oil_fill_l
        otherwise: note
        message: The housing holds {oil_l} L of oil, more than the specified {oil_fill_l} L.
        remedy: Drain to the level gauge, unless the maker has asked for more.
    source: {edition: worm-jp, page: "B-3, B-29 to B-47", section: Checking the oil}
    examples:
      - {part: BP120-60, mounting: standard, oil_l: 2.5, expect: pass}
      - {part: BP120-60, mounting: standard, oil_l: 2.4, expect: fail}
      - {part: BP120-60, mounting: standard, oil_l: 3, expect: note}
      - {part: WP120-60, mounting: standard, oil_l: 2.5, expect: {status: fail, limit: 5.6}}

  - id: worm.oil_quantity
    title: Oil quantity
    when: {mounting: [inverted, side, inclined], oil_l: given}
    always: review
    value: oil_l
    unit: L
    message: The catalog's oil quantities are for the standard attitude, so {oil_l} L cannot be confirmed.
    remedy: Ask the maker for the oil quantity in this attitude.
    source: {edition: worm-jp, page: B-3, section: Input speed}
    examples:
      - {part: BP120-60, mounting: side, oil_l: 2.5, expect: review}
      - {part: BP120-60, mounting: side, expect: none}

  - id: worm.oil_grade
    title: Oil grade
    require: oil_viscosity_grade == 320
    optional: [oil_viscosity_grade]
    otherwise: review
    message: The catalog recommends only ISO VG 320 gear oil, not VG {oil_viscosity_grade}.
    passed: ISO VG 320 is the recommended grade.
    remedy: Use ISO VG 320, or ask the maker if the temperature calls for another grade.
    source: {edition: worm-jp, page: B-14, section: Recommended lubricants}
    examples:
      - {part: BP120-60, oil_viscosity_grade: 320, expect: pass}
      - {part: BP120-60, oil_viscosity_grade: 220, expect: review}

  - id: worm.oil_level
    title: Oil level before the first start
    when: {oil_fill_listed: true}
    always: note
    value: oil_fill_l
    unit: L
    message: The unit comes filled with {factory_oil} (ISO VG 320). In the standard attitude it holds {oil_fill_l} L.
    remedy: Check the oil level before the first start.
    source: {edition: worm-jp, page: "B-3, B-14", section: Checking the oil}
    examples:
      - {part: BP120-60, expect: {status: note, value: 2.5}}
      - {part: AKP120-60, expect: {status: note, value: 4.1}}
      - {part: AK120-60, expect: none}

  - id: worm.oil_fill_unlisted
    title: Oil level before the first start
    when: {oil_fill_listed: false}
    always: note
    message: The unit comes filled with {factory_oil} (ISO VG 320). The catalog gives no quantity for {form}{size}.
    remedy: Check the oil level before the first start, and ask the maker how much an oil change takes.
    source: {edition: worm-jp, page: "B-3, B-14", section: Checking the oil}
    examples:
      - {part: AK120-60, expect: note}
      - {part: AKP120-60, expect: none}

  - id: worm.oil_change
    title: Oil changes
    always: note
    message: Change the oil after the first 50 hours, to remove the wear from running in, and then every six months. Let it cool for one or two hours first.
    remedy: Refill with Mobilgear 600 XP 320, ENEOS Bonnoc TS320, Idemitsu Daphne Super Gear Oil 320, Shell Omala S2 G320 or Cosmo Gear SE320.
    source: {edition: worm-jp, page: "B-3, B-14", section: Changing the oil}
    examples:
      - {part: BP120-60, expect: note}

  - id: worm.bearing_grease
    title: Greasing the upper output bearing
    when: {output_axis: vertical}
    always: note
    message: The upper output bearing runs in grease. Where the cover has a nipple, top it up about every 1,000 hours or six months.
    remedy: Use Idemitsu Daphne Eponex SR No. 2, Shell Sunlight No. 2, ENEOS Epnoc AP2 or Cosmo Dynamax Super No. 2.
    source: {edition: worm-jp, page: "B-3, B-14", section: Grease lubrication}
    examples:
      - {part: K120-60, expect: note}
      - {part: BP120-60, expect: none}

  - id: worm.grease_nipples
    title: Greasing the output bearings
    when: {form: AOBP, size: 155, drive: [motor, brake_motor]}
    always: note
    message: This unit has two grease nipples for the bearings of the output shaft.
    remedy: Keep both within reach, and include them in the lubrication plan.
    source: {edition: worm-jp, page: B-54, section: Dimensions of AOBP with motor}
    examples:
      - {part: AOBP155E-40, expect: note}
      - {part: AOBP135E-40, expect: none}

  - id: worm.breather
    title: Opening the breather
    always: note
    message: The housing is sealed for transport, and leaks oil if it is run that way.
    remedy: Before the first start pull the red or white stopper from the filler plug, or fit the vented plug that comes with the unit.
    source: {edition: worm-jp, page: B-3, section: Venting}
    examples:
      - {part: BP120-60, expect: note}

  - id: worm.running_in
    title: Running in
    always: note
    message: A worm gear reaches its catalog performance only once it is run in.
    remedy: Run the first 30 to 60 hours at 30 to 50% of the rated load.
    source: {edition: worm-jp, page: B-3, section: Running in}
    examples:
      - {part: BP120-60, expect: note}

  - id: worm.standstill
    title: Long standstill
    always: note
    message: A unit that stands for three months or more can rust inside.
    remedy: Run it for about five minutes once a month.
    source: {edition: worm-jp, page: B-3, section: Long periods out of use}
    examples:
      - {part: BP120-60, expect: note}

  - id: worm.shaft_fitting
    title: Fitting parts to the shafts
    always: note
    message: The output is {output_shaft}, {output_diameter_mm} mm {output_fit}; a free input shaft is {input_diameter_mm} mm h7. Keys are parallel keys to JIS B 1301-1996; units from before 1997 have the older keys.
    remedy: Wash off the rust inhibitor without getting solvent on the oil seals, coat the shafts against seizing, and never hammer a coupling on.
    source: {edition: worm-jp, page: "B-3, B-9, B-10", section: Input and output shafts}
    examples:
      - {part: BP120-60, expect: note}

  - id: worm.shaft_arrangement
    title: Shaft arrangement and direction
    always: note
    message: The worm is right-handed, and the ratings are the same in both directions. The output side (R, L, U, D, or C for both) is named looking from the input shaft or motor.
    remedy: State the arrangement in the order, and take the direction of rotation from the maker's drawing. A through input shaft on a unit with motor is a special.
    source: {edition: worm-jp, page: B-28, section: Shaft arrangement and direction of rotation}
    examples:
      - {part: BP120-60, expect: note}
