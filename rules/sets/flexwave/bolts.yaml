# The joints of each style. The maker offers pins on the flex gear only.
families: [flexwave]

# The words after `takes_pins` serve the examples.
each:
  - joint: output_flange
    label: output flange
    present: style in ["cup_unit", "gearhead"]
    takes_pins: false
    pinned: fail
    sample: WPU-50-100-CR
    sample_nm: 238
  - joint: internal_gear
    label: internal gear
    present: true
    takes_pins: false
    pinned: fail
    sample: WPU-50-100-CR
    sample_nm: 430
  - joint: flex_gear
    label: flex gear
    present: style not in ["cup_unit", "gearhead"]
    takes_pins: true
    pinned: review
    sample: WPC-50-100-CR
    sample_nm: 126

quantities:
  ${joint}_takes_pins: $takes_pins
  has_${joint}_joint: $present

rules:
  - adds_to: bolts.$joint
    source: 
      - {edition: flexwave-cn, section: Transmitting torque}
      - {edition: flexwave-us, section: Transmitting torque}
      - {edition: flexwave-de, section: Transmitting torque}
    examples:
      - {part: $sample, shock_torque_nm: $sample_nm, duty: &light [{time_s: 1, speed_rpm: 10, torque_nm: 5}], expect: {status: pass, limit: $sample_nm}}
      - {part: $sample, shock_torque_nm: $sample_nm, duty: *light, bolts: [{joint: $joint, count: 7}], expect: fail}
      - {part: $sample, shock_torque_nm: $sample_nm, duty: *light, bolts: [{joint: $joint, tightening_nm: 8.6}], expect: fail}
      - {part: $sample, duty: *light, bolts: [{joint: $joint, count: 8, grade: 12.9}], expect: pass}
      - {part: $sample, duty: *light, bolts: [{joint: $joint, count: 9}], expect: fail}
      - {part: $sample, duty: *light, bolts: [{joint: $joint, tightening_nm: 15.1}], expect: fail}
      - {part: $sample, duty: *light, bolts: [{joint: $joint, grade: 10.9}], expect: review}
      - {part: $sample, shock_torque_nm: $sample_nm, duty: *light, bolts: [{joint: $joint, pins: true}], expect: pass}
      - {part: $sample, shock_torque_nm: $sample_nm, duty: *light, bolts: [{joint: $joint, count: 7, pins: true}], expect: $pinned}
      - {part: $sample, duty: *light, bolts: [{joint: $joint, count: 9, pins: true}], expect: fail}
