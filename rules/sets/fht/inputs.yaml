# What FHT's catalog sets limits on, beyond the fields that all strain wave gears share.
families: [fht]

inputs:
  lubricant:
    kind: choice
    choices: [standard, 4b_no2, oil, mobil_28, mobil_shc_626, sh_kii, special_a, sh_200, d_32ep]
    about: The lubricant, if not the standard SK-1A or SK-2 grease
  lubricant_temperature_c: {unit: °C, minimum: -273.15, about: Temperature inside the reducer when running}
  grease_fill_pct: {unit: "%", maximum: 100, about: Share of the free space that the grease fills}
  cover_gap_greased: {kind: boolean, context: true, about: The gap between wave generator and input cover is packed with grease}
  continuous_run_min: {unit: min, above: 0, context: true, about: "Longest spell of the duty, short stops included, before the reducer can cool down"}
  swings_per_min: {unit: 1/min, above: 0, context: true, about: Swings to and fro in a minute}
  high_precision: {kind: boolean, context: true, about: The output must run very smoothly and accurately}
  natural_frequency_hz: {unit: Hz, above: 0, about: "Lowest torsional natural frequency of the axis, if known"}
  seal_clearance_mm: {unit: mm, about: Gap between the output oil seal and the mating part}
  efficiency_pct: {unit: "%", above: 0, maximum: 100, context: true, about: "Efficiency at the peak torque, read from the maker's graph"}
  cam_thickness_mm: {unit: mm, above: 0, about: Thickness H of a bored-out cam}
  housing_inner_diameter_mm: {unit: mm, above: 0, about: Inner diameter of the housing around the flex gear}
  fixture_a_mm: {unit: mm, about: "Tolerance a of the fixture, as lettered in the maker's drawing"}
  fixture_b_mm: {unit: mm, about: "Tolerance b of the fixture, as lettered in the maker's drawing"}
  fixture_c_mm: {unit: mm, about: "Tolerance c of the fixture, as lettered in the maker's drawing"}
  fixture_d_mm: {unit: mm, about: "Tolerance d of the fixture, as lettered in the maker's drawing"}
  fixture_e_mm: {unit: mm, about: "Tolerance e of the fixture, as lettered in the maker's drawing"}
