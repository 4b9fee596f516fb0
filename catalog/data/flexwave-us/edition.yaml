maker: Nidec
title: FLEXWAVE WP series, US edition
family: flexwave
default: false
like: flexwave-cn
tables:
  parts: {title: "Part numbers", keys: [part]}
  gear_types: {title: "Base life and grease", keys: [gear_type]}
  ratings: {title: "Torque ratings", keys: [gear_type, size, ratio]}
  speeds: {title: "Input speeds", keys: [gear_type, size]}
  main_bearing: {title: "Main bearing", keys: [form, size]}
  input_bearings: {title: "Input shaft bearings", keys: [form, size]}
  bolt_joints: {title: "Bolt joints", keys: [form, size, joint]}
  bores: {title: "Cam bore", keys: [gear_type, size]}
  accuracy: {title: "Accuracy and backlash", keys: [gear_type, size, ratio]}
  stiffness: {title: "Torsional stiffness", keys: [form, size, ratio]}
  starting: {title: "Starting and back-driving torque", keys: [form, size, ratio]}
  no_load: {title: "No-load running torque", keys: [form, size, ratio]}
  grease_amounts: {title: "Grease quantities", keys: [gear_type, size]}
  tolerances: {title: "Fixture tolerances", keys: [form, size]}
  flange: {title: "Flange on the flex gear", keys: [form, size]}
  clearance: {title: "Recommended inner dimensions of the housing", keys: [form, size]}
  o_rings: {title: "O-rings", keys: [form, size]}
  bodies: {title: "Weight, inertia and outer diameter", keys: [form, size]}
  interface: {title: "Mounting interface", keys: [form, size]}
