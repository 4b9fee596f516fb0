# Power against torque and efficiency, trends, and figures printed twice.
- {table: ratings, covers_parts: &speeds {speed_rpm: [100, 300, 600, 900, 1200, 1500, 1800]}}
- {table: efficiency, covers_parts: *speeds}
- {table: overhung, covers_parts: *speeds}
- {table: gear_sets, covers_parts: {}}

- {table: ratings, columns: [torque_nm], falls_with: speed_rpm}
- {table: ratings, columns: [torque_nm, power_kw], rises_with: size}
- {table: ratings, columns: [power_kw], rises_with: speed_rpm}
- {table: overhung, columns: [load_kn], falls_with: speed_rpm}
# Ratio 30 has the coarse pitch of ratio 10, and allows a little less than ratio 25.
- {table: overhung, columns: [load_kn], rises_with: ratio, share: 0.04}
- {table: efficiency, columns: [efficiency_pct], rises_with: speed_rpm, share: 0.002}
- {table: thrust, columns: [allowed_n], rises_with: size}
- {table: service_factors, columns: [factor], rises_with: daily_hours}
- {table: sizes, columns: [bearing_distance_mm, no_load_torque_nm], rises_with: size}
- {table: brakes, columns: [torque_nm], rises_with: motor_kw}
- {table: shafts, columns: [output_diameter_mm], rises_with: size}
- {table: housings, columns: [weight_kg, oil_l], rises_with: size}

# The starred speeds are blank in all three tables, and any other blank is accounted for in cells.csv.
- &blanks
  table: ratings
  columns: [torque_nm, power_kw]
  require: explained(value) or listed(value) != ratings.forced_cooling
  why: a cell is blank just where the speed needs forced cooling, unless cells.csv says why
  own: true
- {<<: *blanks, table: efficiency, columns: [efficiency_pct]}
- {<<: *blanks, table: overhung, columns: [load_kn]}

# P = T·n / (9550·i·η). The maker worked some rows with the nominal ratio and some with the true one, but none with both.
- table: ratings
  columns: [power_kw]
  agrees_with: >-
    torque_nm * speed_rpm / (95.5 * efficiency.efficiency_pct) / (gear_sets.true_ratio
    if abs(median_of(torque_nm * speed_rpm / (95.5 * efficiency.efficiency_pct * value), size, ratio) - gear_sets.true_ratio)
    < abs(median_of(torque_nm * speed_rpm / (95.5 * efficiency.efficiency_pct * value), size, ratio) - ratio) else ratio)
  why: the torque at this efficiency
  share: 0.02
  margin: 0.01

# Bearing life gives an overhung load that rises with the cube root of falling speed: 10% from 1200 to 900 rpm. Below
# 600 rpm the torque stops rising and frees bearing capacity, so only the faster columns are held to this.
- table: overhung
  columns: [load_kn]
  where: speed_rpm >= 600
  require: value <= overhung(speed_rpm=speed_rpm + 300).value * (1 + 300 / speed_rpm) ** 0.45
  why: that is too far above the next faster column
  own: true
# The output shaft's strength caps a size's overhung load, and ratio 50 at 100 rpm always reaches the cap.
- table: overhung
  columns: [load_kn]
  require: value <= overhung(ratio=50, speed_rpm=100).value
  why: that is above this size's ceiling
  own: true

- {table: gear_sets, columns: [true_ratio], agrees_with: ratio, why: the nominal ratio, share: 0.07}
- table: gear_sets
  columns: [starting_efficiency_pct]
  require: value < efficiency(speed_rpm=100).efficiency_pct
  why: it must be below the running efficiency

# A unit with motor gives what the motor's power makes at synchronous speed, up to the gear's rating.
- table: motor_ratings
  columns: [torque_nm]
  agrees_with: >-
    min(95.5 * motor_kw * efficiency(speed_rpm=30 * mains_hz).efficiency_pct * gear_sets.true_ratio / (30 * mains_hz),
    ratings(speed_rpm=30 * mains_hz).torque_nm)
  why: the lesser of the motor's torque and the gear's rating
  share: 0.03
- table: motor_ratings
  columns: [overpowers]
  where: listed(torque_nm)
  require: >-
    value == (95.5 * motor_kw * efficiency(speed_rpm=30 * mains_hz).efficiency_pct * gear_sets.true_ratio / (30 * mains_hz)
    > ratings(speed_rpm=30 * mains_hz).torque_nm)
  why: the motor's torque against the gear's rating says otherwise

- &degrees {table: backlash, columns: [min_mrad], agrees_with: min_deg * pi / 0.18, why: its twin in degrees, margin: 0.011}
- {<<: *degrees, columns: [max_mrad], agrees_with: max_deg * pi / 0.18}
- {table: motor_weights, columns: [motor_unit_kg], require: value > housings.weight_kg, why: a motor adds weight to the bare unit}
- {table: motor_weights, in_order: [motor_unit_kg, brake_unit_kg]}

# Slips in typing: a copied row, a sign, and a figure in another unit.
- {table: parts, columns: [size, ratio], require: "spells(part, value) or not median_of(spells(part, value))", why: the part number says otherwise}
- {table: overhung, columns: [load_kn], require: value < size, why: it is given in kN}
- {table: efficiency, columns: [efficiency_pct], require: 1 < value <= 100, why: an efficiency is given in percent}
- {table: overhung_factors, columns: [factor], require: value >= 1, why: the factor cannot lower the pull}
