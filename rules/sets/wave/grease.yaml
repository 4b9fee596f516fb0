families: [wave]

quantities:
  # The catalogs give no volume. Twice their largest amount is Gearproof's own threshold.
  grease_is_beyond_room: given(grease_g) and known(most_grease_g) and grease_g > 2 * most_grease_g
  attitude: '"horizontally" if mounting == "horizontal" else "with the output up" if mounting == "output_up" else "with the output down"'

defaults:
  most_grease_g: no_figure

rules:
  - id: grease.ambient
    title: Ambient temperature
    require: coldest_c <= ambient_c <= warmest_c
    unit: °C
    limiting: false
    message: An ambient temperature of {value} °C is outside the grease's range, which ends at {limit} °C.
    passed: An ambient temperature of {value} °C is within the lubricant's range of {coldest_c} to {warmest_c} °C.
    remedy: Heat or cool the surroundings, or ask the maker for another grease.
    source: &shared {edition: Gearproof, section: Strain wave gears}

  - id: grease.mounting
    title: Grease for the mounting attitude
    when: {takes_grease_amount: true, grease_g: given}
    require: grease_g >= grease_needed_g
    unit: g
    limiting: false
    message: The gear gets {value} g of grease, and mounted {attitude} it needs {limit} g.
    remedy: Apply the catalog's amount.
    source: *shared

  - id: agree.grease
    title: Grease against the room for it
    when: {grease_is_beyond_room: true}
    always: review
    value: grease_g
    unit: g
    message: The line gives grease_g as {grease_g} g, more than twice the {most_grease_g} g that the catalog asks for in any attitude. So much would churn, heat and leak, if it fits.
    remedy: Correct grease_g, or ask the maker.
    source: {edition: Gearproof, section: Inputs that must agree}
    examples:
      - {part: WPU-50-100-CR, grease_g: 42.1, expect: review}
      - {part: WPU-50-100-CR, grease_g: 42, expect: none}
      - {part: SHF-20-100-2SO, grease_g: 45, expect: review}
