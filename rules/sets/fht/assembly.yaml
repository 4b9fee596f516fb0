# Instructions that no figure in a request can confirm.
families: [fht]

rules:
  - id: assembly.bolts
    title: Bolt patterns
    when: {known_unit: true, flanged_unit: true}
    always: note
    message: >-
      The output flange takes {output_flange_holes} x {output_flange_bolt_size} on a circle of {output_flange_bolt_circle_mm} mm
      at {output_flange_catalog_tightening_nm} Nm, and the housing {internal_gear_holes} x {internal_gear_bolt_size} on a circle of {internal_gear_bolt_circle_mm} mm
      at {internal_gear_catalog_tightening_nm} Nm. Both assume a friction coefficient of 0.15.
    remedy: &bolting Use socket head bolts of grade 12.9 in threads that bear this torque. Tighten crosswise, first to half the torque.
    source: &transmitted_torque {edition: fht-cn, section: Installation and transmitted torque}
    examples:
      - {part: CSF-25-100-2UH, expect: note}
      - {part: CSF-25-100-2A-GR, expect: none}

  - id: assembly.bolts
    title: Bolt patterns
    when: {known_unit: true, flanged_unit: false}
    always: note
    message: >-
      The flex gear takes {flex_gear_holes} x {flex_gear_bolt_size} on a circle of {flex_gear_bolt_circle_mm} mm
      at {flex_gear_catalog_tightening_nm} Nm, and the internal gear {internal_gear_holes} x {internal_gear_bolt_size} on a circle of {internal_gear_bolt_circle_mm} mm
      at {internal_gear_catalog_tightening_nm} Nm. Both assume a friction coefficient of 0.15.
    remedy: *bolting
    source: *transmitted_torque
    examples:
      - {part: SHF-25-100-2UH, expect: note}
      - {part: SHF-25-100-2A-GR, expect: none}

  - id: assembly.mating
    title: Mating faces
    always: note
    message: A warped face, a burr, dirt, a misplaced hole or a missing chamfer distorts the gears and costs accuracy and life.
    remedy: Check the faces, and that the gear turns freely in its seat and the bolts run in freely. Do not pin the internal gear.
    source: &cautions {edition: fht-cn, section: Cautions on assembly}
    examples:
      - {part: CSF-20-100-2UH, expect: note}

  - id: assembly.motor
    title: Fitting the wave generator
    when: {input_member: {not: [own_shaft]}}
    always: note
    message: Force on the wave generator's bearing or the flex gear's teeth damages them, and teeth that mesh off-centre soon fail.
    remedy: >-
      Mount both gears first, then turn the wave generator in gently, with any circlip clear of the housing. Run it without
      load: uneven torque, or two to three times the usual current, means that the mesh is off-centre.
    source: *cautions
    examples:
      - {part: SHF-20-100-2SO, expect: note}
      - {part: SHF-20-100-2UJ, expect: none}

  - id: assembly.sealing
    title: Sealing
    always: note
    message: Grease leaks from any joint that is not sealed, 4B No.2 most of all.
    remedy: Use spring-loaded oil seals on shafts (the motor's too), O-rings or sealant on flanges and the output's centre hole, and sealing thread lock on screws.
    source: {edition: fht-cn, section: Sealing}
    examples:
      - {part: CSF-20-100-2UH, expect: note}

  - id: assembly.o_rings
    title: O-rings
    when: {has_form: true, form: [SHG-2SO, SHF-2SO], size: [14, 17, 20, 25, 32, 40]}
    always: note
    message: In this size the internal gear comes without an O-ring.
    remedy: Seal its face in your own design.
    source: {edition: fht-cn, section: Sealing}
    examples:
      - {part: SHF-40-100-2SO, expect: note}
      - {part: SHG-45-50-2SO, expect: none}

  - id: assembly.rust
    title: Rust protection
    always: note
    message: The reducer's surfaces have no rust protection, except for the main bearing of SHG and SHF.
    remedy: Apply a rust inhibitor where it is needed, or order a treated surface.
    source: {edition: fht-cn, section: Rust protection}
    examples:
      - {part: CSF-20-100-2UH, expect: note}
