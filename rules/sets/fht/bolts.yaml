# A cup unit's housing is its internal gear. On a hat unit, side A is the flex gear and side B the internal gear.
families: [fht]

# The words after `present` serve the examples.
each:
  - {joint: output_flange, label: output flange, present: flanged_unit, sample: CSF-25-100-2UH, sample_nm: 486, holes: 8, over: 9, tight: 37.1}
  - {joint: internal_gear, label: internal gear, present: size > 0, sample: CSF-25-100-2UH, sample_nm: 431, holes: 8, over: 9, tight: 9.1}
  - {joint: flex_gear, label: flex gear, present: not flanged_unit, sample: SHF-25-100-2UH, sample_nm: 431, holes: 12, over: 13, tight: 4.6}

quantities:
  has_${joint}_joint: $present
  ${joint}_bolt_size: bolt_joints(joint="$joint").bolt_size
  ${joint}_bolt_circle_mm: bolt_joints(joint="$joint").bolt_circle_mm

rules:
  - adds_to: bolts.$joint
    also:
      - require: not ${joint}_pinned
        otherwise: review
        message: The catalog rates no pins, and warns that pinning the internal gear can spoil its accuracy.
        remedy: Leave the pins out, or ask the maker.
    source: {edition: fht-cn, section: Installation and transmitted torque}
    examples:
      - {part: $sample, shock_torque_nm: $sample_nm, duty: &light [{time_s: 1, speed_rpm: 10, torque_nm: 5}], expect: {status: pass, limit: $sample_nm}}
      - {part: $sample, shock_torque_nm: $sample_nm, duty: *light, bolts: [{joint: $joint, count: 7}], expect: fail}
      - {part: $sample, shock_torque_nm: $sample_nm, duty: *light, bolts: [{joint: $joint, tightening_nm: 4.4}], expect: fail}
      - {part: $sample, duty: *light, bolts: [{joint: $joint, count: $holes, grade: 12.9}], expect: pass}
      - {part: $sample, duty: *light, bolts: [{joint: $joint, count: $over}], expect: fail}
      - {part: $sample, duty: *light, bolts: [{joint: $joint, tightening_nm: $tight}], expect: fail}
      - {part: $sample, duty: *light, bolts: [{joint: $joint, grade: 10.9}], expect: review}
      - {part: $sample, duty: *light, bolts: [{joint: $joint, pins: true}], expect: review}
      - {part: CSG32-100, duty: *light, expect: missing}
