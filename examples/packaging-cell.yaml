# A packaging cell: three joints of a pick-and-place robot, and the conveyor that feeds it.
machine: PC-12 packaging cell
revision: C
lines:
  - id: J1
    description: Base rotation
    part: WPU-80-100-CR
    duty:
      - {time_s: 0.25, speed_rpm: 12, torque_nm: 240, radial_n: 350, axial_n: 620}
      - {time_s: 0.7, speed_rpm: 24, torque_nm: 55, radial_n: 350, axial_n: 620}
      - {time_s: 0.25, speed_rpm: 12, torque_nm: -205, radial_n: 350, axial_n: 620}
      - {time_s: 0.8, speed_rpm: 0, torque_nm: 0, radial_n: 0, axial_n: 620}
    radial_arm_mm: 120
    axial_arm_mm: 210
    load_class: moderate
    shock_torque_nm: 600
    mounting: output_up
    grease_g: 70
    ambient_c: 30
    required_life_h: 20000

  - id: J3
    description: Elbow
    part: WPU-63-120-SRH
    duty:
      - {time_s: 0.2, speed_rpm: 14, torque_nm: 128}
      - {time_s: 0.6, speed_rpm: 28, torque_nm: 62}
      - {time_s: 0.2, speed_rpm: 14, torque_nm: -18}
      - {time_s: 1.0, speed_rpm: 0, torque_nm: 55}
    shock_torque_nm: 280
    holds_load: true
    brake: true
    mounting: horizontal
    ambient_c: 30
    required_life_h: 20000

  - id: J5
    description: Wrist
    part: WPU-50-100-CR
    duty:
      - {time_s: 0.15, speed_rpm: 20, torque_nm: 48}
      - {time_s: 0.4, speed_rpm: 40, torque_nm: 21}
      - {time_s: 0.15, speed_rpm: 20, torque_nm: -30}
      - {time_s: 1.3, speed_rpm: 0, torque_nm: 16}
    holds_load: true
    brake: true
    bore_mm: 14
    max_backlash_arcsec: 5
    mounting: horizontal
    ambient_c: 30
    required_life_h: 20000

  # The worm catalog's worked example: 700 Nm at the conveyor, through a 2:1 chain.
  - id: M1
    description: Infeed conveyor
    part: BP120-60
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

  - {id: F1, part: ISO 4762 M6x20, description: Socket head screw, quantity: 24}
