# A company's own standard for strain wave gears.
families: [flexwave, fht]

margins:
  wave.life: 1.5

required: [shock_torque_nm]

inputs:
  washdown: {kind: boolean, context: true, about: The machine is cleaned with water jets}

rules:
  - id: site.washdown
    title: Washdown areas
    when: {washdown: given}
    require: not washdown
    otherwise: review
    message: The unit's seals are not rated for water jets.
    remedy: Enclose the joint, and have the enclosure approved.
    source: {edition: Design standard DS-14, section: Hygiene}
    examples:
      - {part: WPU-50-100-CR, washdown: true, expect: review}
      - {part: WPU-50-100-CR, washdown: false, expect: pass}
