machine: IX-4 index table
revision: A
lines:
  - id: "1"
    description: Table drive
    part: CSF-25-100-2UH
    duty:
      - {time_s: 0.3, speed_rpm: 10, torque_nm: 95}
      - {time_s: 0.6, speed_rpm: 20, torque_nm: 18}
      - {time_s: 0.3, speed_rpm: 10, torque_nm: -70}
      - {time_s: 4, speed_rpm: 0, torque_nm: 0}
    mounting: horizontal
    ambient_c: 25
    required_life_h: 20000
  - {id: "2", description: Camera tilt; loads still to come from the supplier, part: WPU-35-50-CR}
