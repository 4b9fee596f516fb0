# Findings about a line as a whole. They come from Gearproof's own policy, not from a catalog.
families: [common]

rules:
  - id: part.known
    title: Part number
    always: pass
    message: "{part} is listed in {edition}."
    source: {edition: Gearproof, section: Verdicts}
    examples:
      - {part: wpu 50 100 cr, expect: pass}
      - {part: BP120-60, expect: pass}

  - id: part.known
    title: Part number
    by_engine: true
    message: No catalog figures could be found for this line, so nothing was checked. {detail}
    remedy: Correct the part number, or have the maker confirm the selection.
    source: {edition: Gearproof, section: Verdicts}
    examples:
      - {part: WPU-35-160-CR, expect: review}
      - {part: 410-0050, torque_nm: 20, expect: review}
      - {torque_nm: 20, expect: missing}
      - {part: ISO 4762 M4x12, expect: none}

  - id: part.special
    title: Special order
    when: {special: true}
    always: review
    message: The part number has a suffix that the catalog does not rate. It was checked as the standard {part}.
    remedy: Have the maker confirm that the standard ratings hold for this version.
    source: {edition: Gearproof, section: Verdicts}
    examples:
      - {part: SHG17-80-2SH-SP, expect: review}
      - {part: SHG17-80-2SH, expect: none}

  - id: part.maker
    title: Maker of the part
    by_engine: true
    message: "{detail}"
    remedy: >-
      Give maker on the line. If the part is another maker's, have that maker confirm the selection or add its catalog to
      the site's overlay. If the name is one more of the catalog's maker, add it to the edition's maker_names there.
    source: {edition: Gearproof, section: Whose part it is}
    examples:
      - {part: Harmonic Drive CSG-25-100-2UH, expect: review}
      - {part: CSG-25-100-2UH, maker: Leaderdrive, expect: review}
      - {part: WPU-50-100-CR, maker: Fenghua, expect: review}
      - {part: CSG-25-100-2UH, maker: Fenghua, description: Harmonic drive of axis 2, expect: none}
      - {part: Harmonic drive WPU-50-100-CR, maker: Nidec Drive Technology Corp., expect: none}

  - id: catalog.draft
    title: Unfinished edition
    by_engine: true
    message: The site's edition {detail} is marked as a draft, so its figures are not yet to be relied on.
    remedy: "Complete its tables, hold the family's rules against the catalog, and delete draft: true from its edition.yaml."
    source: {edition: Gearproof, section: Site overlays}
    examples:
      - {part: BP120-60, expect: none}

  - id: input.valid
    title: Input data
    by_engine: true
    message: "{detail}"
    remedy: Correct the field and submit again. Checks that do not need it have run.
    source: {edition: Gearproof, section: Verdicts}
    examples:
      - {part: BP120-60, torque_nm: .nan, expect: missing}
      - {part: BP120-60, torqe_nm: 350, expect: missing}
      - {part: BP120-60, torque_nm: 350, expect: none}

  - id: input.unused
    title: Input that no rule checks
    by_engine: true
    message: The line gives {detail}, and no rule for this part can check that.
    remedy: Ask the maker, or remove the field if it does not apply.
    source: {edition: Gearproof, section: Verdicts}
    examples:
      - {part: WPU-50-100-CR, bolts: [{joint: flex_gear, count: 4}], expect: review}
      - {part: WPU-50-100-CR, bolts: [{joint: output_flange, count: 4}], expect: none}

  - id: input.forces_left_out
    title: Forces left out of segments
    by_engine: true
    message: A force is given for some segments of the duty, and taken as 0 in others that turn. {detail}
    remedy: Give each force and moment for every segment, with 0 where there is none.
    source: {edition: Gearproof, section: Verdicts}
    examples:
      - &forces
        part: WPU-50-100-CR
        duty: [{time_s: 1, speed_rpm: 20, torque_nm: 10, radial_n: 1500}, {time_s: 99, speed_rpm: 20, torque_nm: 10}]
        radial_arm_mm: 40
        axial_arm_mm: 0
        load_class: uniform
        required_life_h: 10000
        expect: review
      - {<<: *forces, required_life_h: 100, expect: note}
      - {<<: *forces, duty: [{time_s: 1, speed_rpm: 20, torque_nm: 10, radial_n: 1500}], expect: none}

  - id: catalog.editions
    title: Difference between editions
    by_engine: true
    message: Another edition of the catalog gives a different answer. {detail}
    remedy: Ask the maker which figure holds for the units you buy, and name that edition in the line.
    source: {edition: Gearproof, section: Verdicts}
    examples:
      - &editions
        part: WPU-35-100-CN
        duty: [{time_s: 1, speed_rpm: 1, torque_nm: 5, radial_n: 800}]
        radial_arm_mm: 39
        axial_arm_mm: 0
        expect: review
      - {<<: *editions, radial_arm_mm: 20, expect: none}
      - {<<: *editions, edition: flexwave-cn, expect: none}

  - id: catalog.bounded
    title: Damaged figures with a known range
    by_engine: true
    message: The catalog is damaged where {detail} read it. Other evidence in it bounds those figures, and the line is within every reading.
    source: {edition: Gearproof, section: Verdicts}
    examples:
      # The peak torque of CSF-20-50 is between 36 and 57 Nm.
      - {part: CSF-20-50-2UH, duty: [{time_s: 1, speed_rpm: 10, torque_nm: 20}], expect: note}
      - {part: CSF-20-100-2UH, duty: [{time_s: 1, speed_rpm: 10, torque_nm: 20}], expect: none}

  - id: catalog.site_figure
    title: Figures from the site's overlay
    by_engine: true
    message: This line rests on figures that the site added to the catalog. {detail}
    remedy: Keep the maker's written confirmation of these figures with the machine's records.
    source: {edition: Gearproof, section: Site overlays}
    examples:
      - {part: BP120-60, expect: none}
