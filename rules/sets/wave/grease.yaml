families: [wave]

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
    message: The gear gets {value} g of grease, and mounted {mounting} it needs {limit} g.
    remedy: Apply the catalog's amount.
    source: *shared
