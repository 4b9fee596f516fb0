# The cam's bore, the gearhead's motor shaft, and forces on the input.
families: [flexwave]

quantities:
  cam_can_be_bored: input_member == "bored_cam"
  bore_is_fixed: input_member in ["own_shaft", "flat_cam"]
  # At exactly the standard bore the Chinese text says self-centring and the English rigid. Only the first has backlash.
  rigid_cam: cam_bore_mm > standard_bore_mm
  cam_structure: '"rigid" if rigid_cam else "oldham" if gear_type == "B2" else "spline"'
  bore_objection: >-
    "is past the catalog's largest, so the maker must agree to it" if bore_mm > bores.maximum_bore_mm
    else "is exactly the maximum, which the Chinese text allows and the English does not"
  smallest_shaft_mm: motor_shafts.above_mm
  largest_shaft_mm: motor_shafts.up_to_mm
  input_force_n: sqrt((input_radial_n if given(input_radial_n) else 0) ** 2 + (input_axial_n if given(input_axial_n) else 0) ** 2)
  # The graph of allowed loads is lost. No arrangement of two ball bearings lasts longer than one that shares the force ideally.
  best_input_bearing_life_h: >-
    1000000 / (60 * average_input_rpm) * ((input_bearings.a_dynamic_n + input_bearings.b_dynamic_n) / input_force_n) ** 3
  input_static_rating_n: input_bearings.a_static_n + input_bearings.b_static_n

facts:
  input_member:
    - {when: {style: gearhead}, is: motor_adapter}
    - {when: {style: [hat_hollow, hat_input_shaft]}, is: own_shaft}
    - {when: {gear_type: D}, is: flat_cam}
    - {is: bored_cam}

rules:
  - id: input.bore
    title: Bore of the cam
    when: {input_member: bored_cam, bore_is_fixed: false}
    require: bore_mm < bores.maximum_bore_mm
    otherwise: review
    optional: [bore_mm]
    unit: mm
    limiting: false
    message: A bore of {value} mm {bore_objection}.
    passed: A bore of {value} mm is built with the {cam_structure} cam.
    remedy: Ask the maker for this bore, or choose a thinner shaft or a larger size.
    source: &structure
      - {edition: flexwave-cn, section: Input section structure}
      - {edition: flexwave-us, section: Input section structure}
      - {edition: flexwave-de, section: Input section structure}
    examples:
      - {part: WPU-50-100-CR, bore_mm: 22.9, expect: {status: pass, limit: 23}}
      - {part: WPU-50-100-CR, bore_mm: 23, expect: review}
      - {part: WPU-50-100-CR, bore_mm: 23.1, expect: review}
      - {part: WPU-50-100-CR, expect: not_checked}

  - adds_to: input.bore
    source: *structure
    examples:
      - {part: WPU-50-100-CD, bore_mm: 14, expect: review}
      - {part: WPU-50-100-SRH, bore_mm: 14, expect: review}
      - {part: WPU-50-100-CD, expect: none}

  - id: input.bore
    title: Motor shaft of the gearhead
    when: {input_member: motor_adapter, bore_is_fixed: false}
    require: bore_mm <= largest_shaft_mm
    optional: [bore_mm]
    unit: mm
    limiting: false
    message: A motor shaft of {value} mm does not fit; this gearhead takes up to {limit} mm.
    remedy: Choose the mount code or the size whose shaft class fits the motor.
    also:
      - require: bore_mm > smallest_shaft_mm
        otherwise: fail
        message: This gearhead's shaft classes begin above {smallest_shaft_mm} mm.
        remedy: Choose the mount code or the size whose shaft class fits the motor.
    source: &gearhead {edition: flexwave-cn, section: Gearhead dimensions table, page: "98"}
    examples:
      - {part: WPG-50-100-CR, bore_mm: 14, expect: {status: pass, limit: 14}}
      - {part: WPG-50-100-CR, bore_mm: 14.1, expect: fail}
      - {part: WPG-50-100-CR-8AA5, bore_mm: 9, expect: {status: fail, limit: 8}}
      - {part: WPG-63-100-CR, bore_mm: 8, expect: fail}
      - {part: WPG-63-100-CR, bore_mm: 9, expect: pass}

  - id: input.mount_code
    title: Mount code of the gearhead
    when: {input_member: motor_adapter}
    always: note
    message: >-
      This gearhead's largest motor shaft is {largest_shaft_mm} mm. The motor decides the adapter, the mount code and the overall
      length; none of them is checked.
    remedy: Take the mount code from the maker's selection tool, and the dimensions from its drawing.
    source: *gearhead
    examples:
      - {part: WPG-50-100-CR, expect: note}
      - {part: WPU-50-100-CR, expect: none}

  - id: input.cam_structure
    title: Rigid or self-centring cam
    when: {input_member: bored_cam}
    always: note
    message: >-
      A bore of {cam_bore_mm} mm is taken as the {cam_structure} cam. Above the standard {standard_bore_mm} mm the cam is rigid:
      it has no backlash and does not centre itself. At exactly the standard bore the Chinese text says self-centring and the
      English rigid, so backlash is assumed.
    remedy: Confirm the structure on the drawing. Keep a bored-out cam at least {minimum_cam_thickness_mm} mm thick.
    source: *structure
    examples:
      - {part: WPU-50-100-CR, bore_mm: 12, expect: note}
      - {part: WPU-50-100-SRJ, expect: none}

  - adds_to: input.cam_thickness
    source: *structure
    examples:
      - {part: WPC-50-100-CN, cam_thickness_mm: 8, expect: {status: pass, limit: 8}}
      - {part: WPC-50-100-CN, cam_thickness_mm: 7.9, expect: fail}

  - id: input.shaft_load
    title: Load on the input shaft
    when: {input_member: own_shaft}
    require: input_force_n <= 0
    otherwise: review
    optional: [input_radial_n, input_axial_n]
    unit: N
    limiting: false
    message: The allowed load on the input shaft is in a graph that the source lacks, so {value} N cannot be confirmed.
    passed: The input shaft carries no external force.
    remedy: Read the load from the maker's graph, which holds for 2000 rpm and the base life, or ask the maker.
    also:
      - require: input_force_n <= input_static_rating_n
        otherwise: fail
        message: A force of {input_force_n} N is past the static ratings of both input bearings together, {input_static_rating_n} N.
        remedy: Carry the pulley or gear in bearings of its own.
      - require: best_input_bearing_life_h >= required_life_h
        otherwise: fail
        message: Even sharing {input_force_n} N ideally, the input bearings last only {best_input_bearing_life_h} h.
        remedy: Lower the belt tension, or carry the pulley or gear in bearings of its own.
    source: &input_shaft
      - {edition: flexwave-cn, section: Maximum load at input shaft}
      - {edition: flexwave-us, section: Maximum load at input shaft}
      - {edition: flexwave-de, section: Maximum load at input shaft}
    examples:
      # 4350 N + 2240 N at 1000 rpm last 10,000 h under 6590 / 600^(1/3) = 781 N.
      - {part: WPU-50-100-SRJ, input_radial_n: 0, required_life_h: 10000, duty: &light [{time_s: 1, speed_rpm: 10, torque_nm: 5}], expect: pass}
      - {part: WPU-50-100-SRJ, input_radial_n: 780, required_life_h: 10000, duty: *light, expect: review}
      - {part: WPU-50-100-SRJ, input_radial_n: 783, required_life_h: 10000, duty: *light, expect: fail}
      - {part: WPU-50-100-SRJ, input_axial_n: 3171, required_life_h: 1, duty: *light, expect: fail}
      - {part: WPU-50-100-SRJ, required_life_h: 10000, duty: *light, expect: not_checked}

  - adds_to: input.shaft_load
    remedy: Check the bearings of your input shaft, or choose a unit with a hollow or solid shaft of its own.
    source: *input_shaft
    examples:
      - {part: WPU-50-100-CR, input_radial_n: 0, expect: pass}
      - {part: WPU-50-100-CR, input_axial_n: 1, expect: review}
