# A joint holds by friction, so what it transmits goes with the number of bolts and their tightening torque.
families: [flexwave]

# `pinned` is the answer when the bolts alone are too weak and pins are fitted. The other words serve the examples.
each:
  - joint: output_flange
    label: output flange
    present: style in ["cup_unit", "gearhead"]
    pinned: fail
    sample: WPU-50-100-CR
    sample_nm: 238
  - joint: internal_gear
    label: internal gear
    present: true
    pinned: fail
    sample: WPU-50-100-CR
    sample_nm: 430
  - joint: flex_gear
    label: flex gear
    present: style not in ["cup_unit", "gearhead"]
    pinned: review
    sample: WPC-50-100-CR
    sample_nm: 126

quantities:
  has_${joint}_joint: $present
  ${joint}_holes: bolt_joints(joint="$joint").bolt_count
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
      ${joint}_pinned: false
    require: joint_torque_nm <= ${joint}_capacity_nm
    unit: Nm
    message: The $label slips at {value} Nm; {${joint}_bolts} of {${joint}_holes} bolts at {${joint}_tightening_nm} Nm transmit {limit} Nm.
    doubt: The catalog gives no figure for the bolts of this part's $label. Ask the maker what they transmit.
    remedy: Fit every bolt at the catalog's tightening torque, limit the peak and shock torque, or choose a larger size.
    also:
      - &holes
        require: ${joint}_bolts <= ${joint}_holes
        otherwise: fail
        message: The $label has {${joint}_holes} holes for the {${joint}_bolts} bolts listed.
        remedy: Correct the bolt count.
      - &tightening
        require: ${joint}_tightening_nm <= ${joint}_catalog_tightening_nm
        otherwise: fail
        message: Tightening to {${joint}_tightening_nm} Nm overloads the bolts; the catalog gives {${joint}_catalog_tightening_nm} Nm.
        remedy: Tighten to the catalog's torque.
      - &grade
        require: ${joint}_grade >= 12.9
        otherwise: review
        message: The catalog's figures are for grade 12.9, not {${joint}_grade}.
        remedy: Use bolts of grade 12.9, or ask the maker what weaker ones transmit.
    source: &transmitting_torque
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

  - id: bolts.$joint
    title: Bolts of the $label
    when:
      has_${joint}_joint: true
      ${joint}_pinned: true
    require: joint_torque_nm <= ${joint}_capacity_nm
    otherwise: $pinned
    unit: Nm
    message: The bolts alone transmit {limit} Nm of {value} Nm. The maker offers pins on the flex gear only, and gives no figure for them.
    doubt: The catalog gives no figure for the bolts of this part's $label. Ask the maker what they transmit.
    remedy: For the flex gear, order the pin holes and ask the maker what the pins add. Elsewhere the bolts must carry the torque.
    also: [*holes, *tightening, *grade]
    source: *transmitting_torque
    examples:
      - {part: $sample, shock_torque_nm: $sample_nm, duty: *light, bolts: [{joint: $joint, pins: true}], expect: pass}
      - {part: $sample, shock_torque_nm: $sample_nm, duty: *light, bolts: [{joint: $joint, count: 7, pins: true}], expect: $pinned}
      - {part: $sample, duty: *light, bolts: [{joint: $joint, count: 9, pins: true}], expect: fail}
