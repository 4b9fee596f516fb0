families: [worm]

inputs:
  input_speed_rpm: {label: Input speed, unit: rpm, signed: true, about: Speed of the worm shaft}
  torque_nm: {label: Running torque, unit: Nm, signed: true, about: "Running torque at the output, before any service factor"}
  input_power_kw: {label: Input power, unit: kW, signed: true, about: "Power that the input shaft really takes, before any service factor"}
  hours_per_day: {label: Daily running time, unit: h, above: 0, maximum: 24, about: Running hours in a day}
  starts_per_hour: {label: Starts an hour, about: Starts and stops in the busiest hour}
  load_class: {label: Load class, kind: choice, choices: [uniform, moderate, heavy, fluctuating], context: true, about: How much shock and vibration the load has}
  one_direction: {label: Runs one way only, kind: boolean, context: true, about: The output turns one way only}
  intermittent: {label: Short runs only, kind: boolean, context: true, about: Runs are too short for the oil to reach a steady temperature}
  mounting: {label: Mounting, kind: choice, choices: [standard, inverted, side, inclined], about: Attitude of the housing}
  start_torque_nm: {label: Starting torque, unit: Nm, signed: true, about: Output torque while the load is started}
  stop_torque_nm: {label: Stopping torque, unit: Nm, signed: true, about: Output torque while the load is stopped}
  required_life_h: {label: Required life, unit: h, above: 0, about: Hours of the duty cycle that the reducer must last}

  thrust_n: {label: Thrust on the output, unit: N, signed: true, about: Axial force on the output shaft}
  overhung_offset_mm: {label: Offset from mid-shaft, unit: mm, minimum: -10000, about: Distance of the radial force from the middle of the output shaft end; outward is positive}
  input_radial_n: {label: Radial force on the input, unit: N, signed: true, about: Radial force on the input shaft}
  input_axial_n: {label: Axial force on the input, unit: N, signed: true, about: Axial force on the input shaft}

  ambient_c: {label: Ambient temperature, unit: °C, minimum: -273.15, about: Air temperature around the reducer}
  humidity_pct: {label: Humidity, unit: "%", maximum: 100, about: Relative humidity around the reducer}
  condensation: {label: Condensation, kind: boolean, about: Moisture condenses on the reducer}
  atmosphere: {label: Atmosphere, kind: choice, choices: [clean, dusty, corrosive, explosive], about: What the surrounding air carries}
  ventilated: {label: Ventilated, kind: boolean, about: Air moves freely around the reducer}
  outdoors: {label: Outdoors, kind: boolean, about: The reducer stands in the open}
  housing_temperature_c: {label: Housing temperature, unit: °C, minimum: -273.15, about: "Highest temperature of the housing's outer wall, measured or predicted"}
  oil_l: {label: Oil quantity, unit: L, about: Oil in the housing}
  oil_viscosity_grade: {label: Oil viscosity grade, kind: integer, above: 0, about: "ISO VG number of the gear oil, such as 320"}

  max_backlash_arcsec: {label: Backlash accepted, unit: arcsec, about: Largest backlash that the application accepts}
  max_ratio_error_pct: {label: Ratio error accepted, unit: "%", about: Largest difference between the true and the nominal ratio that the application accepts}

  motor_power_kw: {label: Motor power, unit: kW, above: 0, about: Rated power of the motor}
  supply_hz: {label: Mains frequency, unit: Hz, above: 0, about: "Mains frequency, for a unit with the maker's motor"}
  supply_v: {label: Mains voltage, unit: V, above: 0, about: "Mains voltage, for a unit with the maker's motor"}
  brake_operations: {label: Brake stops in its life, kind: integer, about: "Stops that the maker's brake motor must make in its life"}
