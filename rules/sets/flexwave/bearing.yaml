# The cross roller bearing that carries the output. A component set has none.
families: [flexwave]

quantities:
  has_main_bearing: style != "cup_component"
  lacks_bearings: not has_main_bearing
  impact_factor: least_load_factor
  # The catalog names no margin either. These are the customary ones, so falling short of them is review, not fail.
  customary_static_safety: (2 if load_class == "heavy" else 1.5) if given(load_class) else 1.5

rules:
  - adds_to: bearing.moment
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
    when: {has_main_bearing: false, has_bearing_load: true}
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

  - adds_to: bearing.life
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
    when: {has_main_bearing: true, has_bearing_load: true}
    require: static_safety >= 1
    message: The peak load of {static_load_n} N is above the static rating of the main bearing.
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

  - adds_to: bearing.tilt
    doubt: A component set has no main bearing, so the tilt depends on your own.
    remedy: Shorten the load's lever, or choose an open type or a larger size.
    source: *main_bearing
    examples:
      - {part: WPU-50-100-CR, max_tilt_arcmin: 1.35, radial_arm_mm: 40.5, axial_arm_mm: 0, duty: *radial, expect: {status: pass, value: 1.3429}}
      - {part: WPU-50-100-CR, max_tilt_arcmin: 1.34, radial_arm_mm: 40.5, axial_arm_mm: 0, duty: *radial, expect: fail}
      - {part: WPC-50-100-CR, max_tilt_arcmin: 5, radial_arm_mm: 40.5, axial_arm_mm: 0, duty: *radial, expect: review}

  - adds_to: bearing.support
    source: *support
    examples:
      - {part: WPC-50-100-CD, expect: note}
      - {part: WPU-50-100-CD, expect: none}
