# Fields that mean the same for every reducer that is sized on a duty cycle, so that one line can be tried on any of them.
families: [cycle]

inputs:
  ambient_c: {label: Ambient temperature, unit: °C, minimum: -273.15, about: Air temperature around the reducer}
  mounting: {label: Mounting, kind: choice, choices: [horizontal, output_up, output_down], about: Attitude of the output axis}
  load_class: {label: Load class, kind: choice, choices: [uniform, moderate, heavy], context: true, about: How much shock and vibration the load has}
  required_life_h: {label: Required life, unit: h, above: 0, about: Hours of the duty cycle that the reducer must last}
  radial_arm_mm: {label: Arm of the radial force, unit: mm, context: true, about: Distance of the radial force from the output face}
  axial_arm_mm: {label: Arm of the axial force, unit: mm, context: true, about: Distance of the axial force from the axis}
  shock_time_s: {label: Duration of a shock, unit: s, above: 0, context: true, about: Duration of one shock}
  shock_speed_rpm: {label: Speed at the shock, unit: rpm, signed: true, context: true, about: Output speed during a shock}
  shock_count: {label: Number of shocks, kind: integer, about: Number of shocks in the reducer's life}
  swing_deg: {label: Swing angle, unit: deg, above: 0, about: "Angle from end to end, if the output only swings to and fro"}
  one_direction: {label: Runs one way only, kind: boolean, context: true, about: The output turns one way only at a steady load}
  max_backlash_arcsec: {label: Backlash accepted, unit: arcsec, about: Largest backlash that the application accepts}
  efficiency_pct: {label: Reducer efficiency, unit: "%", above: 0, maximum: 100, context: true, about: "Efficiency at the peak torque, read from the maker's graph"}
  continuous_run_min: {label: Longest continuous run, unit: min, above: 0, context: true, about: "Longest spell of the duty, short stops included, before the reducer can cool down"}
