family: fht
title: FHT strain wave gears
kind: strain wave gear
duty: cycle
uses: [wave]
main_inputs: [required_life_h, ambient_c, mounting, load_class, radial_arm_mm, axial_arm_mm]
order: 2
example:
  part: CSF-25-100-2UH
  required_life_h: 10000
  ambient_c: 25
  mounting: horizontal
  duty:
    - {time_s: 1, speed_rpm: 15, torque_nm: 30}
    - {time_s: 1, speed_rpm: 0, torque_nm: 0}
    - {time_s: 1, speed_rpm: -15, torque_nm: 30}
    - {time_s: 1, speed_rpm: 0, torque_nm: 0}
