# The cross roller bearing that carries the output. A component set has none.
families: [flexwave]

quantities:
  radial_lever_m: radial_arm_mm / 1000 + main_bearing.offset_m
  axial_lever_m: axial_arm_mm / 1000
  peak_moment_nm: (peak_radial_n * radial_lever_m + peak_axial_n * axial_lever_m if has_bearing_force else 0) + peak_duty_moment_nm
  average_moment_nm: (average_radial_n * radial_lever_m + average_axial_n * axial_lever_m if has_bearing_force else 0) + average_duty_moment_nm
  roller_radial_n: average_radial_n + 2 * average_moment_nm / main_bearing.pitch_diameter_m
  # The catalog's quotient, multiplied out so that a bearing with no radial load divides nothing by zero.
  mainly_axial: average_axial_n > 1.5 * roller_radial_n
  radial_factor: 0.67 if mainly_axial else 1.0
  axial_factor: 0.67 if mainly_axial else 0.45
  equivalent_load_n: radial_factor * roller_radial_n + axial_factor * average_axial_n
  impact_factor: 1.0 if load_class == "uniform" else 1.2 if load_class == "moderate" else 1.5
  bearing_life_h: >-
    1000000 / (60 * average_output_rpm)
    * (main_bearing.dynamic_rating_n / (impact_factor * equivalent_load_n)) ** (10 / 3)
  # The catalog prints the static rating without a formula. This is the usual one for cross roller bearings.
  static_load_n: peak_radial_n + 2 * peak_moment_nm / main_bearing.pitch_diameter_m + 0.44 * peak_axial_n
  static_safety: main_bearing.static_rating_n / static_load_n
  # The catalog names no margin either. These are the customary ones, so falling short of them is review, not fail.
  customary_static_safety: (2 if load_class == "heavy" else 1.5) if given(load_class) else 1.5
  tilt_arcmin: peak_moment_nm / main_bearing.rigidity_nm_rad * 10800 / pi if has_bearing_load else 0

rules:
  - id: bearing.moment
    title: Moment on the main bearing
    when: &loaded {style: {not: [cup_component]}, has_bearing_load: true}
    require: peak_moment_nm <= main_bearing.allowable_moment_nm
    unit: Nm
    message: The peak moment of {value} Nm is above the {limit} Nm that the main bearing allows.
    remedy: Bring the load closer to the output face, add a support bearing, or choose an open type or a larger size.
    source: &main_bearing
      - {edition: flexwave-cn, section: Life estimation (main bearing)}
      - {edition: flexwave-us, section: Life estimation (main bearing)}
      - {edition: flexwave-de, section: Life estimation (main bearing)}
    examples:
      - {part: WPU-50-100-CR, radial_arm_mm: 81.5, axial_arm_mm: 0, duty: &radial [{time_s: 1, speed_rpm: 10, torque_nm: 5, radial_n: 1000}], expect: {status: pass, value: 91, limit: 91}}
      - {part: WPU-50-100-CR, radial_arm_mm: 82, axial_arm_mm: 0, duty: *radial, expect: fail}
      - {part: WPU-35-100-CN, edition: flexwave-de, radial_arm_mm: 30, axial_arm_mm: 0, duty: *radial, expect: {status: fail, value: 38.8, limit: 36.5}}
      - {part: WPU-50-100-CR, duty: *radial, expect: missing}
      - {part: WPU-50-100-CR, duty: &unloaded [{time_s: 1, speed_rpm: 10, torque_nm: 5}], expect: none}

  - id: bearing.moment
    title: Moment on the main bearing
    when: {style: cup_component, has_bearing_load: true}
    always: review
    message: A component set has no main bearing. The {peak_radial_n} N radial and {peak_axial_n} N axial load need a bearing of your own.
    remedy: Check your own output bearing for these loads, or choose a unit (WPU or WPS).
    source: &support
      - {edition: flexwave-cn, section: Installation and assembly instructions}
      - {edition: flexwave-us, section: Installation and assembly instructions}
      - {edition: flexwave-de, section: Installation and assembly instructions}
    examples:
      - {part: WPC-50-100-CR, duty: *radial, expect: review}
      - {part: WPC-50-100-CR, duty: *unloaded, expect: none}

  - id: bearing.life
    title: Life of the main bearing
    when: *loaded
    require: bearing_life_h >= required_life_h
    unit: h
    message: The main bearing lasts {value} h of the {limit} h required.
    remedy: Shorten the load's lever, add a support bearing, or choose an open type or a larger size.
    source: *main_bearing
    examples:
      # 1000 N + 2 x 50 Nm / 0.05 m = 3000 N, and 10^6 / 600 x (5780 / 3000)^(10/3) = 14,832 h.
      - {part: WPU-50-100-CR, radial_arm_mm: 40.5, axial_arm_mm: 0, load_class: uniform, required_life_h: 14800, duty: *radial, expect: {status: pass, value: 14832}}
      - {part: WPU-50-100-CR, radial_arm_mm: 40.5, axial_arm_mm: 0, load_class: uniform, required_life_h: 14900, duty: *radial, expect: fail}
      - {part: WPU-50-100-CR, radial_arm_mm: 40.5, axial_arm_mm: 0, load_class: heavy, required_life_h: 14800, duty: *radial, expect: {status: fail, value: 3839}}
      - {part: WPU-50-100-CR, radial_arm_mm: 40.5, axial_arm_mm: 0, required_life_h: 14800, duty: *radial, expect: missing}

  - id: bearing.static_safety
    title: Static load on the main bearing
    when: *loaded
    require: static_safety >= 1
    message: The peak load of {static_load_n} N is past the main bearing's static rating (safety {value}).
    passed: The static safety is {value}. The catalog names no margin; {customary_static_safety} is customary for this load class.
    remedy: Lower the peak force, add a support bearing, or choose an open type or a larger size.
    also:
      - require: static_safety >= customary_static_safety
        otherwise: review
        message: The static safety is only {value}. The catalog names no margin; {customary_static_safety} is customary for this load class.
        remedy: Lower the peak force, choose a larger size, or ask the maker which margin it needs.
    source: *main_bearing
    examples:
      # 9000 N / 0.44 is 20,455 N, and 13,636 N at a safety of 1.5.
      - {part: WPU-50-100-CR, radial_arm_mm: 0, axial_arm_mm: 0, duty: &thrust [{time_s: 1, speed_rpm: 1, torque_nm: 5, axial_n: 13600}], expect: pass}
      - {part: WPU-50-100-CR, radial_arm_mm: 0, axial_arm_mm: 0, load_class: heavy, duty: *thrust, expect: review}
      - {part: WPU-50-100-CR, radial_arm_mm: 0, axial_arm_mm: 0, duty: [{time_s: 1, speed_rpm: 1, torque_nm: 5, axial_n: 13700}], expect: review}
      - {part: WPU-50-100-CR, radial_arm_mm: 0, axial_arm_mm: 0, duty: [{time_s: 1, speed_rpm: 1, torque_nm: 5, axial_n: 20400}], expect: review}
      - {part: WPU-50-100-CR, radial_arm_mm: 0, axial_arm_mm: 0, duty: [{time_s: 1, speed_rpm: 1, torque_nm: 5}, {time_s: 1, speed_rpm: 0, torque_nm: 0, axial_n: 20500}], expect: fail}

  - id: bearing.tilt
    title: Tilt of the output
    require: tilt_arcmin <= max_tilt_arcmin
    optional: [max_tilt_arcmin]
    unit: arcmin
    message: The peak moment tilts the output by {value} arcmin; {limit} arcmin is accepted.
    doubt: A component set has no main bearing, so the tilt depends on your own.
    remedy: Shorten the load's lever, or choose an open type or a larger size.
    source: *main_bearing
    examples:
      - {part: WPU-50-100-CR, max_tilt_arcmin: 1.35, radial_arm_mm: 40.5, axial_arm_mm: 0, duty: *radial, expect: {status: pass, value: 1.3429}}
      - {part: WPU-50-100-CR, max_tilt_arcmin: 1.34, radial_arm_mm: 40.5, axial_arm_mm: 0, duty: *radial, expect: fail}
      - {part: WPC-50-100-CR, max_tilt_arcmin: 5, radial_arm_mm: 40.5, axial_arm_mm: 0, duty: *radial, expect: review}

  - id: bearing.support
    title: Shaft support of a component set
    when: {style: cup_component}
    always: note
    message: A component set has no bearings for its input or output shaft, and in running it pushes the cam along its axis.
    remedy: Carry both shafts in bearings that take radial and axial load, and fix the cam so that it cannot slide.
    source: *support
    examples:
      - {part: WPC-50-100-CD, expect: note}
      - {part: WPU-50-100-CD, expect: none}
