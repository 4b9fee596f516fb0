families: [flexwave]

quantities:
  other_joint: '"output_flange" if has_output_flange_joint else "flex_gear"'
  other_joint_name: '"output flange" if has_output_flange_joint else "flex gear"'
  other_joint_holes: bolt_joints(joint=other_joint).bolt_count
  other_joint_bolt_size: bolt_joints(joint=other_joint).bolt_size
  other_joint_tightening_nm: bolt_joints(joint=other_joint).tightening_nm
  internal_gear_bolt_size: bolt_joints(joint="internal_gear").bolt_size
  has_internal_gear_pattern: listed(bolt_joints(joint="internal_gear").bolt_count)
  o_ring_a: o_rings.ring_a
  o_ring_b: o_rings.ring_b
  motor_flange_diameter_mm: motor_flange.diameter_mm
  motor_flange_pilot: motor_flange.pilot
  motor_flange_depth_mm: motor_flange.depth_mm
  motor_flange_tolerance_a_mm: motor_flange.tolerance_a_mm
  motor_flange_tolerance_b_mm: motor_flange.tolerance_b_mm

rules:
  - id: assembly.bolts
    title: Bolt patterns
    when: {has_internal_gear_pattern: true}
    always: note
    message: >-
      The catalog fastens the internal gear with {internal_gear_holes} x {internal_gear_bolt_size} at
      {internal_gear_catalog_tightening_nm} Nm, and the {other_joint_name} with {other_joint_holes} x {other_joint_bolt_size}
      at {other_joint_tightening_nm} Nm.
    remedy: Use bolts of grade 12.9 and a torque wrench.
    source: &transmitting_torque
      - {edition: flexwave-cn, section: Transmitting torque}
      - {edition: flexwave-us, section: Transmitting torque}
      - {edition: flexwave-de, section: Transmitting torque}
    examples:
      - {part: WPU-50-100-CR, expect: note}
      - {part: BP120-60, expect: none}

  - id: assembly.bolts
    title: Bolt patterns
    when: {has_internal_gear_pattern: false}
    always: note
    message: >-
      The catalog fastens the {other_joint_name} with {other_joint_holes} x {other_joint_bolt_size} at
      {other_joint_tightening_nm} Nm. It gives no pattern for this part's internal gear.
    remedy: Use bolts of grade 12.9 and a torque wrench. The CN form of this size has a rated pattern.
    source: *transmitting_torque
    examples:
      - {part: WPU-80-100-CF, expect: note}
      - {part: BP120-60, expect: none}

  - id: assembly.motor
    title: Fitting the motor
    when: {style: cup_unit}
    always: note
    message: The unit has no motor mount; the flange and its fasteners are yours to supply.
    remedy: Put the flange and the cam with its elastic bearing on the motor, in either order, and add the unit last.
    source: &motor
      - {edition: flexwave-cn, section: Motor installation procedure}
      - {edition: flexwave-us, section: Motor installation procedure}
      - {edition: flexwave-de, section: Motor installation procedure}
    examples:
      - {part: WPU-50-100-CR, expect: note}
      - {part: WPG-50-100-CR, expect: none}

  - id: assembly.mating
    title: Inserting the cam
    when: {input_member: [bored_cam, flat_cam]}
    always: note
    message: The parts must go together without force, and the cam and motor without tilt.
    remedy: Insert the cam square to the axis. If it binds, withdraw it and start again.
    source: *motor
    examples:
      - {part: WPC-50-100-CR, expect: note}
      - {part: WPU-50-100-SRJ, expect: none}

  - id: assembly.warm_up
    title: Warm-up run
    when: {gear_type: A}
    always: note
    message: The gear carries its rated load only once a run without load has spread the grease over the teeth.
    remedy: After assembly, run unloaded for about an hour over the widest angle, rising from at most 1000 rpm to 3000 rpm at the input.
    source: {edition: flexwave-us, section: Warm-up run, page: "62"}
    examples:
      - {part: WPU-50-100-CN, expect: note}
      - {part: WPG-50-100-CR, expect: none}

  - id: assembly.o_rings
    title: Sealing the flanges
    when: {form: [WPU-CN, WPU-CF], edition: flexwave-us}
    always: note
    message: The unit is sealed with the O-rings {o_ring_a} (A) and {o_ring_b} (B).
    remedy: Fit both, and give them sealing faces on your parts.
    source: {edition: flexwave-us, section: Dimensions table}
    examples:
      - {part: WPU-50-100-CN, edition: flexwave-us, expect: note}
      - {part: WPC-50-100-CN, edition: flexwave-us, expect: none}

  - id: assembly.o_rings
    title: Sealing the flanges
    when: {form: [WPU-CN, WPU-CF], edition: {not: [flexwave-us]}}
    always: note
    message: The unit is sealed with two O-rings, which only the US edition lists.
    remedy: Give them sealing faces on your parts. Name the edition flexwave-us to see their sizes.
    source: {edition: flexwave-us, section: Dimensions table}
    examples:
      - {part: WPU-50-100-CN, expect: note}
      - {part: WPC-50-100-CN, expect: none}

  - id: assembly.o_rings
    title: Sealing the flanges
    when: {form: WPG-CR}
    always: note
    message: Grease leaks from the gearhead's output flange unless the attached part seals it.
    remedy: Fit the O-rings supplied, or a seal of your own.
    source: {edition: flexwave-cn, section: Gearhead precautions, page: "98"}
    examples:
      - {part: WPG-50-100-CR, expect: note}
      - {part: WPC-50-100-CR, expect: none}

  - id: assembly.motor_flange
    title: Motor flange
    when: {form: [WPU-CN, WPU-CF], edition: flexwave-de}
    always: note
    message: >-
      Make the motor flange with B = {motor_flange_diameter_mm} mm, T = {motor_flange_pilot}, t = {motor_flange_depth_mm} mm,
      and the tolerances a = {motor_flange_tolerance_a_mm} and b = {motor_flange_tolerance_b_mm} mm.
    remedy: The maker's drawing shows what each letter measures.
    source: {edition: flexwave-de, section: Size requirement of the flange for motor attachment}
    examples:
      - {part: WPU-50-100-CN, edition: flexwave-de, expect: note}
      - {part: WPU-50-100-CD, edition: flexwave-de, expect: none}

  - id: assembly.motor_flange
    title: Motor flange
    when: {form: [WPU-CN, WPU-CF], edition: {not: [flexwave-de]}}
    always: note
    message: The motor flange has required dimensions and tolerances, which only the German edition lists.
    remedy: Name the edition flexwave-de to see them.
    source: {edition: flexwave-de, section: Size requirement of the flange for motor attachment}
    examples:
      - {part: WPU-50-100-CN, expect: note}
      - {part: WPU-50-100-CD, expect: none}
