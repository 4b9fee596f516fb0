# Trends, bolt friction, twist against stiffness, and figures printed twice. The other editions are like this one.
- {table: gear_types, covers_parts: {}}
- {table: ratings, covers_parts: {}}
- {table: speeds, covers_parts: {}}
- {table: bolt_joints, covers_parts: {joint: [internal_gear]}}
- {table: interface, covers_parts: {}, own: true}
- {table: main_bearing, covers_parts: {}, where: style != "cup_component"}

- {table: ratings, columns: &torques [nominal_torque_nm, maximum_torque_nm, emergency_torque_nm], rises_with: size}
- {table: ratings, columns: [nominal_torque_nm, maximum_torque_nm], rises_with: ratio}
- {table: speeds, columns: [maximum_rpm], falls_with: size}
- {table: overloads, columns: [ratcheting_nm, buckling_nm], rises_with: size}
- {table: main_bearing, columns: [pitch_diameter_m, offset_m, allowable_moment_nm, rigidity_nm_rad], rises_with: size}
- {table: input_bearings, columns: [a_dynamic_n, a_static_n, b_dynamic_n, b_static_n], rises_with: size}
- {table: bolt_joints, columns: [bolt_circle_mm, torque_nm], rises_with: size}
- {table: bores, columns: [standard_bore_mm, maximum_bore_mm, minimum_thickness_mm], rises_with: size}
- {table: stiffness, columns: [t1_nm, t2_nm, k1_nm_rad, k2_nm_rad, k3_nm_rad], rises_with: size}
- {table: grease_amounts, columns: [a_g, b_g, c_horizontal_g, c_output_up_g, c_output_down_g, d_g], rises_with: size}
- {table: tolerances, columns: [a_mm, b_mm, c_mm, d_mm, e_mm, f_mm, g_mm], rises_with: size}
- {table: flange, columns: [diameter_mm, radius_mm, thickness_mm], rises_with: size}
- {table: clearance, columns: [cz_mm], rises_with: size}
- {table: bodies, columns: [weight_kg, inertia_kgcm2, outer_diameter_mm], rises_with: size}
- {table: accuracy, falls_with: ratio}
- {table: accuracy, falls_with: size}

- {table: ratings, in_order: *torques, strictly: true}
- {table: speeds, in_order: [average_rpm, maximum_rpm], strictly: true}
- {table: main_bearing, in_order: [dynamic_rating_n, static_rating_n], strictly: true}
- {table: bores, in_order: [standard_bore_mm, maximum_bore_mm], strictly: true}
- {table: stiffness, in_order: [theta1_arcmin, theta2_arcmin], strictly: true}
- {table: grease_amounts, in_order: [c_horizontal_g, c_output_up_g, c_output_down_g], strictly: true, own: true}

# The gearhead is a closed unit of type B2, and all types of a size share one elastic bearing's speeds.
- {table: ratings, where: gear_type == "gearhead", agrees_with: ratings(gear_type="B2").value, why: type B2, own: true}
- {table: main_bearing, where: form == "WPG-CR", agrees_with: main_bearing(form="WPU-CR").value, why: WPU-CR, own: true}
- {table: bolt_joints, where: form == "WPG-CR", agrees_with: bolt_joints(form="WPU-CR").value, why: WPU-CR, own: true}
- table: speeds
  agrees_with: speeds(gear_type="B2" if gear_type == "gearhead" else "D" if gear_type == "A" else "A").value
  why: another type of this size
  own: true

# A bolt of one size is always tightened alike, and so holds the same force at any radius.
- {table: bolt_joints, columns: [tightening_nm], agrees_with: "median_of(value, bolt_size)", why: every other joint with this bolt}
- table: bolt_joints
  columns: [torque_nm]
  agrees_with: median_of(value / (bolt_count * bolt_circle_mm), bolt_size) * bolt_count * bolt_circle_mm
  why: count x bolt circle
  share: 0.005
  margin: 0.6
  own: true

# θ = T/K. Angles and rates are averaged apart, and all three editions print them up to 19% from each other.
- {table: stiffness, columns: [theta1_arcmin], agrees_with: t1_nm / k1_nm_rad * 10800 / pi, why: T1/K1, share: 0.2}
- table: stiffness
  columns: [theta2_arcmin]
  agrees_with: (t1_nm / k1_nm_rad + (t2_nm - t1_nm) / k2_nm_rad) * 10800 / pi
  why: T1/K1 + (T2 - T1)/K2
  share: 0.2
# Types A and D have one row from ratio 80 up. In type B2, stiffer springs cannot twist further.
- table: stiffness
  where: ratio > 80 and form != "WPU-CR"
  agrees_with: stiffness(ratio=80).value
  why: the row of ratio 80
  own: true
- table: stiffness
  columns: [theta1_arcmin, theta2_arcmin]
  where: ratio > 80 and k1_nm_rad > stiffness(ratio=80).k1_nm_rad and k2_nm_rad > stiffness(ratio=80).k2_nm_rad
  require: value <= stiffness(ratio=80).value
  why: it is stiffer than ratio 80 and cannot twist further

# Wide physical bounds, which a wrong unit or a lost decimal point breaks.
- table: bodies
  columns: [inertia_kgcm2]
  require: 1 / 500 <= value / (weight_kg * (outer_diameter_mm / 20) ** 2) <= 1
  why: weight x radius² does not allow that
- {table: starting, columns: [output_nm], require: 0.2 <= value / (input_cnm / 100 * ratio) <= 5, why: input torque x ratio is far from that}
- {table: accuracy, columns: [backlash_arcsec], require: 0 <= value <= hysteresis_arcmin * 60, why: the hysteresis is less}
- table: main_bearing
  columns: [allowable_moment_nm]
  require: 0.1 <= value / (static_rating_n * pitch_diameter_m / 2) <= 0.5
  why: the static rating does not allow that

# Slips in typing: a copied row, a sign, and a figure in another unit.
- {table: parts, columns: [size, ratio], require: "spells(part, value) or not median_of(spells(part, value))", why: the part number says otherwise}
- {table: main_bearing, columns: [pitch_diameter_m, offset_m], require: 0 < value < 1, why: it is given in metres}
- {table: main_bearing, columns: [allowable_moment_nm], require: value < static_rating_n * pitch_diameter_m, why: no bearing of this static rating and diameter takes that many Nm}
- {table: stiffness, columns: [k1_nm_rad, k2_nm_rad, k3_nm_rad], require: value > 50, why: it is given in Nm/rad}
