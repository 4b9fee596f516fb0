- {table: ratings, covers_parts: {}}
- {table: speeds, covers_parts: {}}
- {table: conditions, covers_parts: {}}
- {table: bearings, covers_parts: {bearing_type: [SB]}}

- {table: ratings, columns: &torques [rated_nm, acceleration_nm, emergency_nm], rises_with: size}
- {table: ratings, in_order: *torques}
- {table: ratings, columns: [efficiency_pct], falls_with: ratio}
- {table: ratings, columns: [efficiency_pct], require: 50 <= value <= 100, why: an efficiency is given in percent}
- {table: ratings, columns: [acceleration_nm], agrees_with: 1.5 * rated_nm, why: one and a half times the rated torque, share: 0.05, own: true}
- {table: ratings, columns: [emergency_nm], require: 2.4 * rated_nm <= value <= 3.5 * rated_nm, why: the others are 2.5 to 3.5 times the rated torque, own: true}

- {table: speeds, columns: [max_input_rpm], falls_with: size}
# At ratio 40, size 130 has 3,200 rpm against 3,000 for size 090. Its speed constant of 2,800 rpm asks for review first.
- {table: speeds, columns: [nominal_input_rpm], falls_with: size, share: 0.07}
- {table: speeds, columns: [nominal_input_rpm, speed_constant_rpm], rises_with: ratio}
- {table: speeds, in_order: [nominal_input_rpm, max_input_rpm]}
- {table: speeds, in_order: [speed_constant_rpm, max_input_rpm]}

- {table: accuracy, in_order: [backlash_low_arcmin, backlash_std_arcmin]}
- {table: accuracy, columns: [backlash_low_arcmin, backlash_std_arcmin], rises_with: ratio}
- {table: accuracy, columns: [stiffness_nm_per_arcmin], rises_with: size}

- {table: bearings, columns: [max_radial_n, max_axial_n, offset_mm, max_moment_nm, life_constant_nm], rises_with: size}
- {table: bearings, columns: [life_exponent], require: 3 <= value <= 10 / 3 + 0.01, why: it is 3 for balls and 10/3 for rollers}
# The largest moment is that of the largest radial force on the shaft, so the two give the same arm for either bearing.
- table: bearings
  columns: [max_moment_nm]
  require: 10 <= 1000 * value / max_radial_n - offset_mm <= 45
  why: the largest radial force would then act beside the shaft
  own: true
- table: bearings
  columns: [max_moment_nm]
  agrees_with: max_radial_n * (offset_mm + nearest_of(1000 * value / max_radial_n - offset_mm, size)) / 1000
  why: the other bearings' arm
  share: 0.01
  own: true

- {table: conditions, in_order: [min_ambient_c, plain_ambient_c, max_ambient_c, max_housing_c]}
- {table: conditions, in_order: [plain_cycles_per_hour, max_cycles_per_hour]}
- {table: conditions, columns: [max_cycle_factor], require: value >= 1, why: the factor cannot lower the torque}

# Slips in typing: a copied row, a sign, and a figure in another unit.
- {table: parts, columns: [size, ratio], require: "spells(part, value) or not median_of(spells(part, value))", why: the part number says otherwise}
- {table: bearings, require: value > 0, why: it must be above 0}
- {table: bearings, columns: [offset_mm], require: value >= 1, why: it is given in mm}
- {table: bearings, columns: [max_moment_nm], require: value < max_radial_n, why: it is given in Nm}
