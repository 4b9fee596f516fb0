machine: RB-6 robot arm
revision: D
lines:
  - id: A2
    description: Shoulder
    part: WPU-80-160-SRH
    mechanism: {kind: robot_joint, mass_kg: 22, arm_mm: 480, angle_deg: 100, accel_time_s: 0.4, constant_time_s: 0.9, dwell_time_s: 1.2}
    radial_arm_mm: 70
    load_class: moderate
    brake: true
    mounting: horizontal
    ambient_c: 30
    required_life_h: 20000
  - id: A3
    description: Elbow
    part: WPU-63-100-SRH
    mechanism: {kind: robot_joint, mass_kg: 12, arm_mm: 380, angle_deg: 110, accel_time_s: 0.3, constant_time_s: 0.7, dwell_time_s: 1.2}
    radial_arm_mm: 50
    load_class: moderate
    brake: true
    mounting: horizontal
    ambient_c: 30
    required_life_h: 20000
  - id: A5
    description: Wrist
    part: WPU-42-100-CR
    duty:
      - {time_s: 0.2, speed_rpm: 18, torque_nm: 42}
      - {time_s: 0.5, speed_rpm: 36, torque_nm: 17}
      - {time_s: 0.2, speed_rpm: 18, torque_nm: -25}
      - {time_s: 1.3, speed_rpm: 0, torque_nm: 12}
    holds_load: true
    brake: true
    shock_torque_nm: 95
    mounting: horizontal
    ambient_c: 30
    required_life_h: 20000
  - {id: S1, part: ISO 4762 M5x16, description: Socket head screw, quantity: 36}
