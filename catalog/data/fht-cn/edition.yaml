maker: FHT (Fenghua)
maker_names: [FHT, Fenghua, 鋒樺, 锋桦]
title: Strain wave reducers for stepper and servo motors, Chinese edition
family: fht
default: true
tables:
  parts: {title: "Part numbers", keys: [part]}
  ratings: {title: "Torque ratings", keys: [series, size, ratio]}
  series_data: {title: "Base life and rated speed", keys: [series]}
  speeds: {title: "Input speeds", keys: [series, size]}
  overloads: {title: "Ratcheting and buckling torque", keys: [series, size, ratio]}
  main_bearing: {title: "Main bearing", keys: [form, size]}
  bolt_joints: {title: "Bolt joints", keys: [form, size, joint]}
  bodies: {title: "Weight, inertia and diameter", keys: [form, size]}
  interface: {title: "Mounting interface", keys: [form, size]}
  bores: {title: "Bore of the wave generator", keys: [form, size]}
  accuracy: {title: "Accuracy and backlash", keys: [series, size, ratio]}
  stiffness: {title: "Torsional stiffness", keys: [series, size, ratio]}
  starting: {title: "Starting and back-driving torque", keys: [form, size, ratio]}
  lubricants: {title: "Lubricants and their temperature ranges", keys: [lubricant]}
  grease_amounts: {title: "Grease to apply", keys: [form, size]}
  continuous_running: {title: "Continuous running time of the hollow unit", keys: [size]}
  input_bearings: {title: "Radial load on the input shaft", keys: [form, size]}
  tolerances: {title: "Tolerances of the fixture", keys: [form, size]}
  clearance: {title: "Inner diameter of the housing", keys: [form, size]}
  motor_flange: {title: "Motor flange and input cover of CSG and CSF units", keys: [size]}
