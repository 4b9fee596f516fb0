# Instructions that no figure in a request can confirm.
families: [fht]

rules:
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
    message: Grease leaks from any joint that is not sealed, 4B No.2 most of all. The simple unit 2SO has no O-ring on its internal gear up to size 40.
    remedy: Use spring-loaded oil seals on shafts (the motor's too), O-rings or sealant on flanges and the output's centre hole, and sealing thread lock on screws.
    source: {edition: fht-cn, section: Sealing}
    examples:
      - {part: CSF-20-100-2UH, expect: note}

  - id: assembly.rust
    title: Rust protection
    always: note
    message: The reducer's surfaces have no rust protection, except for the main bearing of SHG and SHF.
    remedy: Apply a rust inhibitor where it is needed, or order a treated surface.
    source: {edition: fht-cn, section: Rust protection}
    examples:
      - {part: CSF-20-100-2UH, expect: note}
