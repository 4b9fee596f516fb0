# Fields that mean the same for every maker's strain wave gear, so that one line can be tried on any of them.
families: [flexwave, fht]

inputs:
  ambient_c: {unit: °C, minimum: -273.15, about: Air temperature around the reducer}
  mounting: {kind: choice, choices: [horizontal, output_up, output_down], about: Attitude of the output axis}
  load_class: {kind: choice, choices: [uniform, moderate, heavy], context: true, about: How much shock and vibration the load has}
  required_life_h: {unit: h, above: 0, about: Hours of the duty cycle that the reducer must last}
  output_member: {kind: choice, choices: [flex_gear, internal_gear], about: "The gear that drives the load. With the internal gear the ratio is R + 1"}
  radial_arm_mm: {unit: mm, context: true, about: Distance of the radial force from the output face}
  axial_arm_mm: {unit: mm, context: true, about: Distance of the axial force from the axis}
  shock_torque_nm: {unit: Nm, signed: true, about: Output torque in an emergency stop or collision}
  shock_time_s: {unit: s, above: 0, context: true, about: Duration of one shock}
  shock_speed_rpm: {unit: rpm, signed: true, context: true, about: Output speed during a shock}
  shock_count: {kind: integer, about: Number of shocks in the reducer's life}
  swing_deg: {unit: deg, above: 0, about: "Angle from end to end, if the output only swings to and fro"}
  one_direction: {kind: boolean, context: true, about: The output turns one way only at a steady load}
  holds_load: {kind: boolean, context: true, about: The load would drive the output backwards with the motor off}
  brake: {kind: boolean, context: true, about: A brake holds the load with the motor off}
  bore_mm: {unit: mm, above: 0, about: Bore of the input hub}
  grease_g: {unit: g, about: Grease inside the flex gear (location C)}
  input_radial_n: {unit: N, signed: true, about: Radial force on the input shaft}
  input_axial_n: {unit: N, signed: true, about: Axial force on the input shaft}
  motor_torque_nm: {unit: Nm, signed: true, about: Torque that the motor can give at the input}
  load_inertia_kgm2: {unit: kg·m², above: 0, about: Moment of inertia of the load at the output}
  max_backlash_arcsec: {unit: arcsec, about: Largest backlash that the application accepts}
  max_transmission_error_arcmin: {unit: arcmin, about: Largest angular transmission error that the application accepts}
  max_hysteresis_arcmin: {unit: arcmin, about: Largest hysteresis loss that the application accepts}
  max_windup_arcmin: {unit: arcmin, about: Largest torsional wind-up at peak torque that the application accepts}
  max_tilt_arcmin: {unit: arcmin, about: Largest tilt of the output under the peak moment that the application accepts}
