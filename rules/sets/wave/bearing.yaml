# The cross roller bearing that carries the output.
families: [wave]

defaults:
  has_main_bearing: true
  lacks_bearings: not has_main_bearing
  least_load_factor: 1.0 if load_class == "uniform" else 1.2 if load_class == "moderate" else 1.5

quantities:
  radial_lever_m: radial_arm_mm / 1000 + main_bearing.offset_m
  axial_lever_m: axial_reach_mm / 1000
  peak_moment_nm: (peak_radial_n * radial_lever_m + peak_axial_n * axial_lever_m if has_bearing_force else 0) + peak_duty_moment_nm
  average_moment_nm: (average_radial_n * radial_lever_m + average_axial_n * axial_lever_m if has_bearing_force else 0) + average_duty_moment_nm
  roller_radial_n: average_radial_n + 2 * average_moment_nm / main_bearing.pitch_diameter_m
  # The catalogs' quotient, multiplied out so that a bearing with no radial load divides nothing by zero.
  mainly_axial: average_axial_n > 1.5 * roller_radial_n
  radial_factor: 0.67 if mainly_axial else 1.0
  axial_factor: 0.67 if mainly_axial else 0.45
  equivalent_load_n: radial_factor * roller_radial_n + axial_factor * average_axial_n
  bearing_life_rev: 1000000 * (main_bearing.dynamic_rating_n / (least_load_factor * equivalent_load_n)) ** (10 / 3)
  bearing_life_h: bearing_life_rev / (60 * average_output_rpm)
  # FHT prints this formula. Nidec prints a static rating without one, and it is the usual one for cross roller bearings.
  static_load_n: peak_radial_n + 2 * peak_moment_nm / main_bearing.pitch_diameter_m + 0.44 * peak_axial_n
  static_safety: main_bearing.static_rating_n / static_load_n
  tilt_arcmin: peak_moment_nm / main_bearing.rigidity_nm_rad * 10800 / pi if has_bearing_load else 0

rules:
  - id: bearing.moment
    title: Moment on the main bearing
    when: &loaded {has_main_bearing: true, has_bearing_load: true}
    require: peak_moment_nm <= main_bearing.allowable_moment_nm
    unit: Nm
    message: The peak moment of {value} Nm is above the {limit} Nm that the main bearing allows.
    remedy: &relieve Bring the load closer to the output face, add a support bearing, or choose a larger size.
    source: &shared {edition: Gearproof, section: Strain wave gears}

  - id: bearing.life
    title: Life of the main bearing
    when: *loaded
    require: bearing_life_h >= required_life_h
    unit: h
    message: The main bearing lasts {value} h of the {limit} h required.
    remedy: *relieve
    source: *shared

  - id: bearing.tilt
    title: Tilt of the output
    require: tilt_arcmin <= max_tilt_arcmin
    optional: [max_tilt_arcmin]
    unit: arcmin
    message: The peak moment tilts the output by {value} arcmin, and {limit} arcmin is accepted.
    remedy: *relieve
    source: *shared

  - id: bearing.support
    title: Shaft support of a component set
    when: {lacks_bearings: true}
    always: note
    message: A component set has no bearings for its input or output shaft, and in running it pushes the cam along its axis.
    remedy: Carry both shafts in bearings that take radial and axial load, and fix the cam so that it cannot slide.
    source: *shared

  - id: implied.tilting_load
    title: Tilt without loads
    asks_for: duty
    when: {max_tilt_arcmin: given, duty: given, bearing_loads_stated: false}
    always: missing
    message: The line gives max_tilt_arcmin as {max_tilt_arcmin} arcmin, but the duty gives no force or moment that would tilt the output.
    remedy: Give radial_n, axial_n or moment_nm in every segment, with 0 where there is none.
    source: {edition: Gearproof, section: Inputs that others imply}
    examples:
      - {part: WPU-50-100-CR, max_tilt_arcmin: 1, duty: [&move {time_s: 1, speed_rpm: 10, torque_nm: 5}], expect: missing}
      - {part: WPU-50-100-CR, max_tilt_arcmin: 1, duty: [{<<: *move, moment_nm: 20}], expect: none}
