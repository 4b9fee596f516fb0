machine: MX-9 slurry mixer
revision: A
lines:
  - id: "1"
    description: Agitator
    part: K135-30
    input_speed_rpm: 560
    torque_nm: 420
    hours_per_day: 24
    starts_per_hour: 1
    load_class: fluctuating
    one_direction: true
    holds_load: false
    mounting: standard
    ambient_c: 35
