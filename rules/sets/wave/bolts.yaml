# A joint holds by friction, so what it transmits goes with the number of bolts and their tightening torque.
families: [wave]

each:
  - {joint: output_flange, label: output flange, sample: WPU-50-100-CR}
  - {joint: internal_gear, label: internal gear, sample: CSF-25-100-2UH}
  - {joint: flex_gear, label: flex gear, sample: SHF-25-100-2UH}

defaults:
  has_${joint}_joint: true
  ${joint}_takes_pins: false

quantities:
  ${joint}_holes: bolt_joints(joint="$joint").bolt_count
  ${joint}_bolts: default(bolts.$joint.count, ${joint}_holes)
  ${joint}_catalog_tightening_nm: bolt_joints(joint="$joint").tightening_nm
  ${joint}_tightening_nm: default(bolts.$joint.tightening_nm, ${joint}_catalog_tightening_nm)
  ${joint}_grade: default(bolts.$joint.grade, 12.9)
  ${joint}_pinned: bolts.$joint.pins if given(bolts.$joint.pins) else False
  ${joint}_pins_help: ${joint}_takes_pins and ${joint}_pinned
  ${joint}_capacity_nm: >-
    bolt_joints(joint="$joint").torque_nm * min(${joint}_bolts / ${joint}_holes, 1)
    * min(${joint}_tightening_nm / ${joint}_catalog_tightening_nm, 1)
  ${joint}_bears_nm: ${joint}_capacity_nm if has_${joint}_joint and known(${joint}_capacity_nm) else inf
  ${joint}_is_thinned: >-
    has_${joint}_joint and ((given(bolts.$joint.count) and ${joint}_bolts < ${joint}_holes)
    or (given(bolts.$joint.tightening_nm) and ${joint}_tightening_nm < ${joint}_catalog_tightening_nm))

rules:
  - &joint
    id: bolts.$joint
    title: Bolts of the $label
    when:
      has_${joint}_joint: true
      ${joint}_pins_help: false
    require: joint_torque_nm <= ${joint}_capacity_nm
    unit: Nm
    message: The $label slips under {value} Nm. With {${joint}_bolts} of its {${joint}_holes} bolts at {${joint}_tightening_nm} Nm it transmits {limit} Nm.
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
    source: {edition: Gearproof, section: Strain wave gears}

  - <<: *joint
    when:
      has_${joint}_joint: true
      ${joint}_pins_help: true
    otherwise: review
    message: The bolts alone transmit {limit} Nm of the {value} Nm, and the catalog gives no figure for the pins.
    remedy: Order the pin holes, and ask the maker what the pins add.

  - id: bolts.${joint}_pattern
    title: Bolts of the $label under bearing loads
    when:
      duty: given
      has_bearing_load: true
      ${joint}_is_thinned: true
    always: review
    message: >-
      The $label has {${joint}_bolts} bolts at {${joint}_tightening_nm} Nm, where the catalog has {${joint}_holes} at
      {${joint}_catalog_tightening_nm} Nm. They also carry the forces and the tilting moment, which the catalog rates only for its own pattern.
    remedy: Fit every bolt at the catalog's tightening torque, or have the joint calculated.
    source: {edition: Gearproof, section: Bolts}
    examples:
      - {part: $sample, bolts: [{joint: $joint, count: 7}], duty: &pulled [{time_s: 1, speed_rpm: 10, torque_nm: 5, axial_n: 100}], expect: review}
      - {part: $sample, bolts: [{joint: $joint, tightening_nm: 1}], duty: *pulled, expect: review}
      - {part: $sample, bolts: [{joint: $joint, grade: 12.9}], duty: *pulled, expect: none}
      - {part: $sample, bolts: [{joint: $joint, count: 7}], duty: [{time_s: 1, speed_rpm: 10, torque_nm: 5}], expect: none}
