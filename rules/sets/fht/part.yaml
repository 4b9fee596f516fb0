# What the part number does and does not say.
families: [fht]

quantities:
  component_set: form in ["CSG-2A", "CSF-2A", "SHG-2A", "SHF-2A"]
  # False, not unknown, where the number has no form: notes on a form are left out, while its checks answer `missing`.
  known_unit: has_form and not component_set
  flanged_unit: form in ["CSG-2UH", "CSF-2UH", "CSD-2UH", "CSD-2UF"]

rules:
  - id: catalog.maker
    title: Whose figures were used
    when: {edition: fht-cn}
    always: note
    message: "{part} was checked with the figures of {catalog_maker}. Harmonic Drive uses the same designations, and its figures may differ."
    remedy: If the part is bought from another maker, give maker on the line.
    source: {edition: fht-cn, section: Company introduction}
    examples:
      - {part: CSF-25-100-2UH, expect: note}
      - {part: CSG32-100, expect: note}
      - {part: WPU-50-100-CR, expect: none}

  - id: part.form
    title: Form of the part
    require: not component_set
    otherwise: review
    limiting: false
    message: The catalog lists this component set, but gives it no bolt, grease or mounting figures. Its gear is checked with the ratings of the unit.
    passed: The catalog has figures for the form {form}.
    remedy: Name a unit form such as 2UH in the part number, or ask the maker for the component set's figures.
    source: {edition: fht-cn, section: Model code}
    examples:
      - {part: CSG-32-100-2UH, expect: pass}
      - {part: CSF-25-100-2A-GR, expect: review}
      - {part: CSG32-100, expect: missing}

  - adds_to: wave.direction
    source: {edition: fht-cn, section: Direction of rotation and ratio}
    examples:
      - {part: SHF-25-100-2UH, expect: {status: note, value: 100}}
      - {part: SHF-25-100-2UH, output_member: internal_gear, expect: {status: note, value: 101}}
