machine: ST-2 case stacker
revision: B
lines:
  - id: "10"
    description: Lift
    part: BP120-40
    input_speed_rpm: 1450
    torque_nm: 310
    start_torque_nm: 380
    hours_per_day: 8
    starts_per_hour: 8
    load_class: moderate
    holds_load: true
    brake: false
    mounting: standard
    ambient_c: 25
  - id: "20"
    description: Turning head
    part: WPU-63-100-CDH
    duty:
      - {time_s: 0.2, speed_rpm: 8, torque_nm: 105}
      - {time_s: 5, speed_rpm: 12, torque_nm: 30}
      - {time_s: 1, speed_rpm: 0, torque_nm: 0}
    bolts: [{joint: output_flange, count: 2}]
    mounting: horizontal
    ambient_c: 25
    required_life_h: 10000
