# A joint holds by friction, so what it transmits goes with the number of bolts and their tightening torque.
# A cup unit's housing is its internal gear. On a hat unit, side A is the flex gear and side B the internal gear.
families: [fht]

# The words after `present` serve the examples.
each:
  - {joint: output_flange, label: output flange, present: flanged_unit, sample: CSF-25-100-2UH, sample_nm: 486, holes: 8, over: 9, tight: 37.1}
  - {joint: internal_gear, label: internal gear, present: size > 0, sample: CSF-25-100-2UH, sample_nm: 431, holes: 8, over: 9, tight: 9.1}
  - {joint: flex_gear, label: flex gear, present: not flanged_unit, sample: SHF-25-100-2UH, sample_nm: 431, holes: 12, over: 13, tight: 4.6}

quantities:
  has_${joint}_joint: $present
  ${joint}_holes: bolt_joints(joint="$joint").bolt_count
  ${joint}_bolt_size: bolt_joints(joint="$joint").bolt_size
  ${joint}_bolt_circle_mm: bolt_joints(joint="$joint").bolt_circle_mm
  ${joint}_bolts: default(bolts.$joint.count, ${joint}_holes)
  ${joint}_catalog_tightening_nm: bolt_joints(joint="$joint").tightening_nm
  ${joint}_tightening_nm: default(bolts.$joint.tightening_nm, ${joint}_catalog_tightening_nm)
  ${joint}_grade: default(bolts.$joint.grade, 12.9)
  ${joint}_pinned: bolts.$joint.pins if given(bolts.$joint.pins) else False
  ${joint}_capacity_nm: >-
    bolt_joints(joint="$joint").torque_nm * min(${joint}_bolts / ${joint}_holes, 1)
    * min(${joint}_tightening_nm / ${joint}_catalog_tightening_nm, 1)

rules:
  - id: bolts.$joint
    title: Bolts of the $label
    when:
      has_${joint}_joint: true
    require: joint_torque_nm <= ${joint}_capacity_nm
    unit: Nm
    message: The $label slips at {value} Nm; {${joint}_bolts} of {${joint}_holes} bolts at {${joint}_tightening_nm} Nm transmit {limit} Nm.
    doubt: The catalog gives no sound figure for the bolts of this part's $label. Ask the maker what they transmit.
    remedy: Fit every bolt at the catalog's tightening torque, limit the peak and shock torque, or choose a larger size.
    also:
      - require: ${joint}_bolts <= ${joint}_holes
        otherwise: fail
        message: The $label has {${joint}_holes} holes for the {${joint}_bolts} bolts listed.
        remedy: Correct the bolt count.
      - require: ${joint}_tightening_nm <= ${joint}_catalog_tightening_nm
        otherwise: fail
        message: Tightening to {${joint}_tightening_nm} Nm overloads the bolts; the catalog gives {${joint}_catalog_tightening_nm} Nm.
        remedy: Tighten to the catalog's torque.
      - require: ${joint}_grade >= 12.9
        otherwise: review
        message: The catalog's figures are for grade 12.9, not {${joint}_grade}.
        remedy: Use bolts of grade 12.9, or ask the maker what weaker ones transmit.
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
