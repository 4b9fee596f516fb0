maker: Bonfiglioli
maker_names: [Tecnoingranaggi, 邦飞利]
title: Precision Planetary Gearboxes, TQ series (TIR, R05)
family: planetary
default: true
tables:
  parts: {title: "Part numbers", keys: [part]}
  ratings: {title: "Torque ratings and efficiency", keys: [form, size, ratio]}
  speeds: {title: "Input speeds", keys: [form, size, ratio]}
  accuracy: {title: "Backlash and torsional stiffness", keys: [form, size, ratio]}
  bearings: {title: "Output bearings", keys: [form, size, bearing_type]}
  conditions: {title: "Cycle rates, times and temperatures that the ratings hold for", keys: [form]}
