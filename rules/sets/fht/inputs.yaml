# What FHT's catalog sets limits on, beyond the fields that all strain wave gears share.
families: [fht]

inputs:
  lubricant:
    label: Lubricant
    kind: choice
    choices: [standard, 4b_no2, oil, mobil_28, mobil_shc_626, sh_kii, special_a, sh_200, d_32ep]
    about: The lubricant, if not the standard SK-1A or SK-2 grease
  lubricant_temperature_c: {label: Lubricant temperature, unit: °C, minimum: -273.15, about: Temperature inside the reducer when running}
  cover_gap_greased: {label: Cover gap packed with grease, kind: boolean, context: true, about: The gap between wave generator and input cover is packed with grease}
  swings_per_min: {label: Swing rate, unit: 1/min, above: 0, context: true, about: Swings to and fro in a minute}
  high_precision: {label: High-precision service, kind: boolean, context: true, about: The output must run very smoothly and accurately}
  seal_clearance_mm: {label: Oil seal clearance, unit: mm, about: Gap between the output oil seal and the mating part}
