family: planetary
title: Planetary gearheads
kind: planetary gearhead
duty: cycle
main_inputs: [required_life_h, ambient_c, mounting, radial_arm_mm, axial_arm_mm]
order: 4
example:
  part: TQ-090-10
  required_life_h: 20000
  ambient_c: 25
  mounting: horizontal
  duty:
    - {time_s: 0.2, speed_rpm: 100, torque_nm: 120}
    - {time_s: 1.5, speed_rpm: 200, torque_nm: 40}
    - {time_s: 0.2, speed_rpm: 100, torque_nm: -80}
    - {time_s: 3, speed_rpm: 0, torque_nm: 0}
