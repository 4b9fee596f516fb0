family: worm
title: Worm gear units
kind: worm gear unit
duty: steady
main_inputs: [input_speed_rpm, torque_nm, hours_per_day, starts_per_hour, load_class, holds_load, brake, ambient_c, mounting]
order: 3
example:
  part: BP120-60
  input_speed_rpm: 1800
  torque_nm: 300
  hours_per_day: 8
  starts_per_hour: 2
  load_class: uniform
  holds_load: false
  ambient_c: 25
  mounting: standard
