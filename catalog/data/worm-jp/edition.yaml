maker: Maker not named in the catalog
maker_known: false
title: Worm gear units, single stage (Japanese)
family: worm
default: true
tables:
  parts: {title: "Part numbers", keys: [part]}
  ratings: {title: "Rated input power and output torque (uniform load, 10 h a day)", keys: [size, ratio, speed_rpm]}
  overhung: {title: "Allowed overhung load at the middle of the output shaft end", keys: [size, ratio, speed_rpm]}
  efficiency: {title: "Running efficiency at rated load", keys: [size, ratio, speed_rpm]}
  gear_sets: {title: "True ratio, theoretical starting efficiency and inertia at the input", keys: [size, ratio]}
  backlash: {title: "Backlash at the output shaft", keys: [size, ratio]}
  sizes: {title: "Bearing distance, no-load torque and factory oil", keys: [size]}
  thrust: {title: "Allowed thrust on the output shaft", keys: [form, size]}
  service_factors: {title: "Service factor Sf", keys: [load_class, operation, daily_hours]}
  overhung_factors: {title: "Overhung load factor fo", keys: [overhung_element]}
  shafts: {title: "Shaft ends and keys", keys: [size, output_shaft]}
  housings: {title: "Weight without motor, oil, and main dimensions under the drawings' letters", keys: [form, size]}
  interface: {title: "Fit for a drop-in replacement", keys: [form, size, drive]}
  motor_ratings: {title: "Output torque with the maker's motor", keys: [size, ratio, motor_kw, mains_hz]}
  standard_motors: {title: "The motor listed for each size and ratio", keys: [size, ratio]}
  brakes: {title: "Rated static torque of the brake motors", keys: [motor_kw]}
  motor_supplies: {title: "Rated current and speed of the motors", keys: [motor_kw, mains_hz, supply_v]}
  motor_weights: {title: "Weight with motor and with brake motor", keys: [form, size, motor_kw]}
