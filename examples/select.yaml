machine: PC-12 packaging cell
lines:
  - id: conveyor
    family: worm
    ratio: 60
    input_speed_rpm: 1800
    torque_nm: 350
    hours_per_day: 24
    starts_per_hour: 1
    load_class: uniform
    holds_load: false
    overhung_element: sprocket
    overhung_radius_mm: 200
    overhung_offset_mm: 20
    mounting: standard
    ambient_c: 25

  - id: elbow
    min_ratio: 80
    max_ratio: 120
    mechanism:
      kind: robot_joint
      mass_kg: 9
      arm_mm: 350
      angle_deg: 90
      accel_time_s: 0.25
      constant_time_s: 0.5
      dwell_time_s: 1
    radial_arm_mm: 45
    load_class: moderate
    brake: true
    mounting: horizontal
    ambient_c: 30
    required_life_h: 20000
