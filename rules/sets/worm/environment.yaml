families: [worm]

rules:
  - id: worm.ambient
    title: Ambient temperature
    require: 0 <= ambient_c <= 50
    unit: °C
    limiting: false
    otherwise: review
    message: The standard unit and its oil are designed for 0 to 50 °C, not for {value} °C.
    passed: "{value} °C is within the design range of 0 to 50 °C."
    remedy: Ask the maker for the oil and the rating at this temperature.
    source: {edition: worm-jp, page: "B-3, B-14", section: Ambient temperature}
    examples:
      - {part: BP120-60, ambient_c: 0, expect: pass}
      - {part: BP120-60, ambient_c: 50, expect: pass}
      - {part: BP120-60, ambient_c: -1, expect: review}
      - {part: BP120-60, ambient_c: 51, expect: review}

  - id: worm.humidity
    title: Humidity
    require: humidity_pct <= 80
    optional: [humidity_pct]
    unit: "%"
    limiting: false
    message: The humidity of {value}% is above the allowed {limit}%.
    remedy: Dry the air around the unit, or ask the maker for a special build.
    source: {edition: worm-jp, page: B-3, section: Operating environment}
    examples:
      - {part: BP120-60, humidity_pct: 80, expect: pass}
      - {part: BP120-60, humidity_pct: 81, expect: fail}

  - id: worm.condensation
    title: Condensation
    require: not condensation
    optional: [condensation]
    message: The unit must not be used where moisture condenses on it.
    passed: No moisture condenses on the unit.
    remedy: Keep the unit above the dew point, or ask the maker for a special build.
    source: {edition: worm-jp, page: B-3, section: Operating environment}
    examples:
      - {part: BP120-60, condensation: false, expect: pass}
      - {part: BP120-60, condensation: true, expect: fail}

  - id: worm.atmosphere
    title: Dust and gases
    require: atmosphere == "clean"
    optional: [atmosphere]
    message: The air is {atmosphere}. The standard unit needs air free of dust and of corrosive or explosive gas.
    passed: The air is free of dust and of corrosive or explosive gas.
    remedy: Move or enclose the unit, or ask the maker for a special build. Explosion-proof motors are fitted on request.
    source: {edition: worm-jp, page: B-3, section: Operating environment}
    examples:
      - {part: BP120-60, atmosphere: clean, expect: pass}
      - {part: BP120-60, atmosphere: dusty, expect: fail}
      - {part: BP120-60, atmosphere: explosive, expect: fail}

  - id: worm.ventilation
    title: Ventilation
    require: ventilated
    optional: [ventilated]
    message: The unit sheds its heat through the housing and needs a well-ventilated place.
    passed: Air moves freely around the unit.
    remedy: Open or ventilate the enclosure.
    source: {edition: worm-jp, page: B-3, section: Operating environment}
    examples:
      - {part: BP120-60, ventilated: true, expect: pass}
      - {part: BP120-60, ventilated: false, expect: fail}

  - id: worm.outdoors
    title: Use in the open
    require: not outdoors
    optional: [outdoors]
    otherwise: review
    message: Use in the open is outside the standard environment. Outdoor motors are fitted only on request, and the standard brake is open (IP20).
    passed: The unit stands indoors.
    remedy: Ask the maker for an outdoor build.
    source: {edition: worm-jp, page: "B-3, B-11, B-50", section: Special uses and motor options}
    examples:
      - {part: BP120-60, outdoors: false, expect: pass}
      - {part: BP120-60, outdoors: true, expect: review}

  - id: worm.housing_temperature
    title: Housing temperature
    require: housing_temperature_c <= 95
    optional: [housing_temperature_c]
    unit: °C
    limiting: false
    message: The housing reaches {value} °C, above its limit of {limit} °C.
    remedy: Improve the ventilation, lower the load or choose a larger size.
    source: {edition: worm-jp, page: B-3, section: Temperature rise}
    examples:
      - {part: BP120-60, housing_temperature_c: 95, expect: pass}
      - {part: BP120-60, housing_temperature_c: 96, expect: fail}

  - id: worm.hot_surface
    title: Hot housing
    always: note
    message: A healthy, fully loaded unit gets hot enough to burn, with its housing near 90 °C.
    remedy: Guard the housing against touch, and allow two hours of cooling before work on it.
    source: {edition: worm-jp, page: B-3, section: Temperature rise}
    examples:
      - {part: BP120-60, expect: note}
