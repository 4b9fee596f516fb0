machine: CV-30 belt line
revision: F
lines:
  - id: M1
    description: Incline belt
    part: BP100-30
    mechanism: {kind: belt_conveyor, mass_kg: 400, friction: 0.3, incline_deg: 8, diameter_mm: 220, speed_m_s: 0.55, accel_time_s: 2, constant_time_s: 1800, dwell_time_s: 120, efficiency_pct: 94, own_bearings: true}
    input_speed_rpm: 1450
    hours_per_day: 16
    load_class: uniform
    brake: true
    mounting: standard
    ambient_c: 20
  - id: M2
    description: Discharge belt
    part: B80-20
    input_speed_rpm: 1450
    torque_nm: 95
    hours_per_day: 16
    starts_per_hour: 2
    load_class: uniform
    holds_load: false
    overhung_element: sprocket
    overhung_radius_mm: 80
    overhung_offset_mm: 0
    mounting: standard
    ambient_c: 20
