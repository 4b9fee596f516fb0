# A draft with the mistakes that a look at the torque rating alone would miss.
machine: PL-40 palletiser
revision: A
lines:
  # The gear stands the emergency stop; the bolts of its flange do not.
  - id: G1
    description: Gripper rotation
    part: WPU-35-100-CR
    duty:
      - {time_s: 2, speed_rpm: 15, torque_nm: 7}
      - {time_s: 1, speed_rpm: 0, torque_nm: 0}
    shock_torque_nm: 65
    mounting: horizontal
    ambient_c: 25
    required_life_h: 10000

  # Below the standard bore the input is an oldham coupling, which has backlash.
  - id: C1
    description: Camera tilt
    part: WPU-50-100-CR
    duty:
      - {time_s: 1, speed_rpm: 10, torque_nm: 25}
      - {time_s: 3, speed_rpm: 0, torque_nm: 0}
    bore_mm: 10
    max_backlash_arcsec: 5
    mounting: horizontal
    ambient_c: 25
    required_life_h: 10000

  # A worm gear is no brake.
  - id: H1
    description: Pallet lift
    part: BP135-50
    mechanism:
      kind: hoist
      mass_kg: 300
      diameter_mm: 200
      speed_m_s: 0.3
      accel_time_s: 1
      constant_time_s: 8
      dwell_time_s: 440
      efficiency_pct: 95
      own_bearings: true
    brake: false
    hours_per_day: 8
    load_class: moderate
    mounting: standard
    ambient_c: 25

  # Strong enough, but too slow for splash lubrication.
  - id: T1
    description: Turntable
    part: K100-40
    input_speed_rpm: 450
    torque_nm: 180
    hours_per_day: 8
    starts_per_hour: 4
    load_class: uniform
    holds_load: false
    mounting: standard
    ambient_c: 25
