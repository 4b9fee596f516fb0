families: [worm]

quantities:
  drives_through_element: given(overhung_element) or given(overhung_radius_mm) or not given(overhung_force_n)
  element_pull_n: equivalent_torque_nm / (overhung_radius_mm / 1000) * overhung_factors.factor if drives_through_element else 0
  other_radial_n: shock_factor * overhung_force_n if given(overhung_force_n) else 0
  # Their directions are not known, so the two are taken to pull the same way.
  overhung_load_n: element_pull_n + other_radial_n
  element_stated: given(overhung_element) and given(overhung_radius_mm)
  overhung_from_power_n: equivalent_torque_from_power_nm / (overhung_radius_mm / 1000) * overhung_factors.factor + other_radial_n
  overhung_in_shock_n: shock_factor * shock_torque_nm / (overhung_radius_mm / 1000) * overhung_factors.factor + other_radial_n
  offset_mm: default(overhung_offset_mm, 0)
  half_shaft_end_mm: shafts(output_shaft="solid").output_length_mm / 2
  # The catalog's formula grows without bound as the load nears the bearing, so credit stops at the shaft's shoulder.
  credited_offset_mm: max(offset_mm, -half_shaft_end_mm)
  rated_overhung_n: 1000 * overhung(speed_rpm=column_rpm).load_kn
  allowed_overhung_n: rated_overhung_n * sizes.bearing_distance_mm / (sizes.bearing_distance_mm + credited_offset_mm)
  has_overhung_load: given(overhung_element) or given(overhung_radius_mm) or given(overhung_force_n)
  allowed_thrust_n: thrust.allowed_n if thrust_n > 0 or listed(thrust.allowed_n) else 0
  input_force_n: max(input_radial_n if given(input_radial_n) else 0, input_axial_n if given(input_axial_n) else 0)

rules:
  - id: worm.overhung_load
    title: Overhung load on the output shaft
    require: overhung_load_n <= allowed_overhung_n
    optional: [overhung_element, overhung_radius_mm, overhung_offset_mm, overhung_force_n]
    left_out_as: overhung load
    unit: N
    message: The overhung load is {value} N, above the {limit} N allowed at its position on the shaft.
    doubt: The catalog has no sure overhung load for this size and ratio at {column_rpm} rpm.
    remedy: Use a larger sprocket or pulley, move it towards the housing, give it bearings of its own, or choose a larger size.
    also:
      - require: offset_mm >= -half_shaft_end_mm
        otherwise: review
        message: An offset of {offset_mm} mm lies behind the shaft's shoulder, which is {half_shaft_end_mm} mm from the middle of the shaft end.
        remedy: Measure overhung_offset_mm from the middle of the shaft end, with outward positive.
      - require: input_speed_rpm <= 1800
        otherwise: review
        message: The allowed overhung loads end at 1800 rpm, so there is none for {input_speed_rpm} rpm.
        remedy: Lower the input speed.
    source: {edition: worm-jp, page: "B-5, B-19 to B-22", section: Overhung load}
    examples:
      - {part: BP120-60, input_speed_rpm: 1800, torque_nm: 350, hours_per_day: 24, starts_per_hour: 1, load_class: uniform, overhung_element: sprocket, overhung_radius_mm: 200, overhung_offset_mm: 20, expect: {status: pass, value: 2187.5, limit: 3614}}
      - {part: BP120-60, input_speed_rpm: 1800, torque_nm: 444, hours_per_day: 8, starts_per_hour: 1, load_class: uniform, overhung_element: flat_belt, overhung_radius_mm: 250, expect: {status: pass, value: 4440, limit: 4440}}
      - {part: BP120-60, input_speed_rpm: 1800, torque_nm: 445, hours_per_day: 8, starts_per_hour: 1, load_class: uniform, overhung_element: flat_belt, overhung_radius_mm: 250, expect: fail}
      - {part: BP120-60, input_speed_rpm: 1800, torque_nm: 400, hours_per_day: 8, starts_per_hour: 1, load_class: uniform, overhung_element: gear, overhung_radius_mm: 100, overhung_offset_mm: -17.5, expect: {status: pass, value: 5000, limit: 5550}}
      - {part: BP120-60, input_speed_rpm: 1800, torque_nm: 400, hours_per_day: 8, starts_per_hour: 1, load_class: uniform, overhung_element: gear, overhung_radius_mm: 100, overhung_offset_mm: -87.5, expect: review}
      - {part: BP120-60, input_speed_rpm: 1800, torque_nm: 300, hours_per_day: 8, starts_per_hour: 1, load_class: moderate, overhung_force_n: 3600, expect: {status: fail, value: 4500}}
      - {part: BP120-60, input_speed_rpm: 1801, overhung_force_n: 100, hours_per_day: 8, starts_per_hour: 1, load_class: uniform, expect: review}
      - {part: B200-60, input_speed_rpm: 1800, overhung_force_n: 21601, hours_per_day: 8, starts_per_hour: 1, load_class: uniform, expect: fail}
      - {part: B200-60, input_speed_rpm: 1800, torque_nm: 350, hours_per_day: 8, starts_per_hour: 1, load_class: uniform, overhung_element: sprocket, overhung_radius_mm: 200, expect: review}
      - {part: BP120-60, input_speed_rpm: 1800, torque_nm: 350, hours_per_day: 8, starts_per_hour: 1, load_class: uniform, overhung_element: sprocket, expect: missing}
      - {part: BP120-60, input_speed_rpm: 1800, torque_nm: 350, expect: not_checked}

  - id: worm.tilting_moment
    title: Tilting moment on the output shaft
    when: {mechanism.axial_arm_mm: given}
    require: mechanism.axial_arm_mm == 0
    otherwise: review
    message: The mechanism's weight acts along the output shaft, {mechanism.axial_arm_mm} mm from its axis. The catalog rates no tilting moment.
    passed: The mechanism's weight acts on the axis of the output shaft.
    remedy: Carry the arm in bearings of its own and give own_bearings, or ask the maker.
    source: {edition: Gearproof, section: Inputs that others imply}
    examples:
      - {part: K120-60, mechanism: &arm {kind: robot_joint, mass_kg: 50, arm_mm: 900, incline_deg: 0, speed_rpm: 25, accel_time_s: 2, constant_time_s: 1, dwell_time_s: 900}, expect: review}
      - {part: K120-60, mechanism: {<<: *arm, own_bearings: true}, expect: none}

  - id: worm.hollow_shaft_load
    title: Position of an overhung load on a hollow shaft
    when: {output_shaft: hollow, has_overhung_load: true}
    always: note
    message: The catalog gives hollow and solid shafts one overhung load, placed at the middle of the solid shaft's end. The strength of the inserted shaft is not checked.
    remedy: Measure overhung_offset_mm from where that middle would be on the solid-shaft form of this size.
    source: {edition: worm-jp, page: "B-4, B-19 to B-22", section: Overhung load}
    examples:
      - {part: AOW120-60, overhung_element: sprocket, expect: note}
      - {part: AW120-60, overhung_element: sprocket, expect: none}

  - id: worm.thrust
    title: Thrust on the output shaft
    require: thrust_n <= allowed_thrust_n
    optional: [thrust_n]
    unit: N
    message: The thrust of {value} N is above the allowed {limit} N.
    doubt: The catalog rates thrust only for form K up to size 250 and AOK up to size 135, not for {form}{size}.
    remedy: Carry the thrust in a bearing of the machine, choose form K in a size that allows it, or ask the maker.
    source: {edition: worm-jp, page: "B-15, B-17", section: Allowed thrust}
    examples:
      - {part: K120-60, thrust_n: 7840, expect: {status: pass, limit: 7840}}
      - {part: K120-60, thrust_n: -7841, expect: fail}
      - {part: AOKP120-60, thrust_n: 4000, expect: {status: fail, limit: 3136}}
      - {part: AOKP155-60, thrust_n: 100, expect: review}
      - {part: BP120-60, thrust_n: 100, expect: review}
      - {part: BP120-60, thrust_n: 0, expect: pass}

  - id: worm.input_shaft_load
    title: Forces on the input shaft
    require: input_force_n == 0
    value: input_force_n
    optional: [input_radial_n, input_axial_n]
    unit: N
    otherwise: review
    message: The input shaft carries {input_force_n} N. The catalog asks for its overhung load to be checked, but rates only the output shaft.
    passed: The input shaft carries no outside force.
    remedy: Drive through a coupling, or ask the maker what the input shaft allows.
    source: {edition: worm-jp, page: B-3, section: Overhung load}
    examples:
      - {part: BP120-60, input_radial_n: 0, expect: pass}
      - {part: BP120-60, input_radial_n: 300, expect: review}
      - {part: BP120-60, input_axial_n: 50, expect: review}
