# Torque, speed and the life of the elastic bearing.
families: [flexwave]

quantities:
  lasting_torque_nm: ratings.nominal_torque_nm
  start_stop_torque_nm: ratings.maximum_torque_nm
  emergency_torque_nm: ratings.emergency_torque_nm
  allowed_average_rpm: speeds.average_rpm
  allowed_peak_rpm: speeds.maximum_rpm
  base_life_h: gear_types.base_life_h
  life_torque_nm: ratings.nominal_torque_nm
  life_input_rpm: gear_types.rated_input_rpm
  has_overload_ratings: gear_type == "B2"
  is_hat_type: style in ["hat_simple", "hat_hollow", "hat_input_shaft"]
  # The catalog rates an impact and names no duration. One second is Gearproof's own threshold.
  lasting_shock: shock_time_s > 1 if given(shock_time_s) else False

rules:
  - adds_to: wave.average_torque
    remedy: Choose a larger size or the high-torque type B2, or soften the acceleration.
    source: &specifications
      - {edition: flexwave-cn, section: Reducer specifications}
      - {edition: flexwave-us, section: Reducer specifications}
      - {edition: flexwave-de, section: Reducer specifications}
    examples:
      - {part: WPU-50-100-CR, duty: [{time_s: 1, speed_rpm: 10, torque_nm: 52}], expect: {status: pass, value: 52, limit: 52}}
      - {part: WPU-50-100-CR, duty: [{time_s: 1, speed_rpm: 10, torque_nm: -52.1}], expect: fail}
      - {part: WPU-50-100-CN, duty: [{time_s: 1, speed_rpm: 10, torque_nm: 48}], expect: {status: fail, limit: 47}}
      - {part: WPU-50-100-CD, duty: [{time_s: 1, speed_rpm: 10, torque_nm: 29}], expect: {status: fail, limit: 28}}

  - adds_to: wave.peak_torque
    source: *specifications
    examples:
      - {part: WPU-50-100-CR, duty: [{time_s: 1, speed_rpm: 10, torque_nm: 107}], expect: {status: pass, limit: 107}}
      - {part: WPU-50-100-CR, duty: [{time_s: 1, speed_rpm: 10, torque_nm: 5}, {time_s: 1, speed_rpm: 0, torque_nm: -108}], expect: {status: fail, value: 108}}

  - adds_to: wave.shock_torque
    doubt: The catalog gives this part no emergency-stop torque, and the shock is above what is allowed at every start. Ask the maker about the shock.
    also:
      - require: not lasting_shock or shock_torque_nm <= start_stop_torque_nm
        otherwise: review
        message: The emergency-stop torque is for an impact, and this {value} Nm lasts {shock_time_s} s.
        remedy: Keep a lasting overload within the torque for starting and stopping, or ask the maker.
    source: *specifications
    examples:
      - {part: WPU-50-100-CR, shock_torque_nm: 191, expect: {status: pass, limit: 191}}
      - {part: WPU-50-100-CR, shock_torque_nm: 192, expect: fail}
      - {part: WPU-50-100-CR, shock_torque_nm: 108, shock_time_s: 1, expect: pass}
      - {part: WPU-50-100-CR, shock_torque_nm: 108, shock_time_s: 1.1, expect: review}
      - {part: WPU-50-100-CR, shock_torque_nm: 107, shock_time_s: 1.1, expect: pass}
      - {part: WPG-50-100-CR, shock_torque_nm: 150, expect: review}
      - {part: WPG-50-100-CR, shock_torque_nm: 40, expect: pass}
      - {part: WPU-50-100-CR, expect: not_checked}

  - id: wave.shock_count
    title: Number of shocks
    when: {shock_count: given}
    require: shock_count == 0 or shock_is_ordinary
    otherwise: review
    value: shock_count
    limiting: false
    message: The catalog rates the torque of a shock, but not how often it may occur; {shock_count} are expected.
    passed: No shock above the torque allowed at every start is expected, so their number needs no rating.
    remedy: Ask the maker how many shocks of this torque the flex gear endures.
    source: *specifications
    examples:
      - {part: WPU-50-100-CR, shock_count: 0, expect: pass}
      - {part: WPU-50-100-CR, shock_count: 1, shock_torque_nm: 108, expect: review}
      - {part: WPU-50-100-CR, shock_count: 100000, shock_torque_nm: 107, expect: pass}
      - {part: WPU-50-100-CR, expect: none}

  - adds_to: wave.average_speed
    source: *specifications
    examples:
      - {part: WPU-50-100-CR, duty: [{time_s: 1, speed_rpm: 30, torque_nm: 5}], expect: {status: pass, value: 3000, limit: 3000}}
      - {part: WPU-50-100-CR, duty: [{time_s: 1, speed_rpm: 30.1, torque_nm: 5}], expect: fail}
      - {part: WPS-50-100-SR, output_member: internal_gear, duty: [{time_s: 1, speed_rpm: 30, torque_nm: 5}], expect: {status: fail, value: 3030}}

  - adds_to: wave.peak_speed
    source: *specifications
    examples:
      - {part: WPU-50-100-CR, duty: [{time_s: 1, speed_rpm: 65, torque_nm: 5}], expect: {status: pass, limit: 6500}}
      - {part: WPU-50-100-CR, duty: [{time_s: 1, speed_rpm: -65.1, torque_nm: 5}], expect: fail}
      - {part: WPU-50-100-CR, shock_speed_rpm: 66, duty: [{time_s: 1, speed_rpm: 10, torque_nm: 5}], expect: fail}
      - {part: WPU-50-100-CN, edition: flexwave-de, duty: [{time_s: 1, speed_rpm: 65, torque_nm: 5}], expect: {status: pass, limit: 6500}}

  - adds_to: wave.life
    remedy: Life goes with the cube of torque, so 20% less torque doubles it. Or choose a larger size or type B2.
    source:
      - {edition: flexwave-cn, section: Life estimation (elastic bearing)}
      - {edition: flexwave-us, section: Life estimation (elastic bearing)}
      - {edition: flexwave-de, section: Life estimation (elastic bearing)}
    examples:
      - {part: WPU-50-100-CR, required_life_h: 10000, duty: [{time_s: 1, speed_rpm: 20, torque_nm: 52}], expect: {status: pass, value: 10000}}
      - {part: WPU-50-100-CR, required_life_h: 10001, duty: [{time_s: 1, speed_rpm: 20, torque_nm: 52}], expect: fail}
      - {part: WPU-50-100-CD, required_life_h: 10000, duty: [{time_s: 1, speed_rpm: 10, torque_nm: 14}], expect: {status: pass, value: 112000}}
      - {part: WPU-50-100-CR, duty: [{time_s: 1, speed_rpm: 20, torque_nm: 52}], expect: missing}

  - adds_to: wave.ratcheting
    source: {edition: flexwave-cn, section: Ratcheting and buckling torque, page: "24"}
    examples:
      - {part: WPU-50-100-CR, shock_torque_nm: 340, duty: &light [{time_s: 1, speed_rpm: 10, torque_nm: 5}], expect: {status: pass, limit: 340}}
      - {part: WPU-50-100-CR, shock_torque_nm: 341, duty: *light, expect: fail}
      - {part: WPU-50-100-CN, shock_torque_nm: 341, duty: *light, expect: none}

  - adds_to: wave.buckling
    remedy: Limit the torque or choose a larger size. The closed type takes more than the open type.
    source: {edition: flexwave-cn, section: Ratcheting and buckling torque, page: "24"}
    examples:
      - {part: WPS-50-100-SR, shock_torque_nm: 590, duty: *light, expect: {status: pass, limit: 590}}
      - {part: WPS-50-100-SR, shock_torque_nm: 591, duty: *light, expect: fail}
      - {part: WPU-50-100-CR, shock_torque_nm: 591, duty: *light, expect: {status: pass, limit: 800}}

  - adds_to: wave.direction
    source:
      - {edition: flexwave-cn, section: Reduction ratio}
      - {edition: flexwave-us, section: Reduction ratio}
      - {edition: flexwave-de, section: Reduction ratio}
    examples:
      - {part: WPS-50-100-SR, expect: {status: note, value: 100}}
      - {part: WPS-50-100-SR, output_member: internal_gear, expect: {status: note, value: 101}}

  - adds_to: wave.output_member
    source:
      - {edition: flexwave-cn, section: Reduction ratio}
      - {edition: flexwave-us, section: Reduction ratio}
      - {edition: flexwave-de, section: Reduction ratio}
    examples:
      - {part: WPS-50-100-SR, required_life_h: 100, duty: &at_limit [{time_s: 1, speed_rpm: 30, torque_nm: 5}], expect: note}
      - {part: WPS-50-100-SR, required_life_h: 100, duty: [{time_s: 1, speed_rpm: 29.7, torque_nm: 5}], expect: none}
      - {part: WPS-50-100-SR, required_life_h: 9950, duty: [{time_s: 1, speed_rpm: 20, torque_nm: 52}], expect: note}
      - {part: WPS-50-100-SR, required_life_h: 100, output_member: flex_gear, duty: *at_limit, expect: none}

  - id: wave.binding_figures
    title: Catalog figures are for guidance
    when: {edition: flexwave-de}
    always: note
    message: The German edition calls its figures guidance; they bind the maker only if agreed in writing.
    remedy: Have the ratings that this design relies on confirmed in the order.
    source: {edition: flexwave-de, section: Preface}
    examples:
      - {part: WPU-50-100-CN, edition: flexwave-de, expect: note}
      - {part: WPU-50-100-CN, expect: none}
