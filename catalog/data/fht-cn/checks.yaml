# Physics and redundancy in FHT's tables: sister series, kgf twins, bolt friction and spring rates.
- {table: ratings, covers_parts: {}}
- {table: speeds, covers_parts: {}}
- {table: ratings, columns: &torques [rated_torque_nm, average_torque_nm, peak_torque_nm, shock_torque_nm], rises_with: size}
# The momentary limit is left out: the catalog's own falls at ratio 120 in size 17.
- {table: ratings, columns: [rated_torque_nm, average_torque_nm, peak_torque_nm], rises_with: ratio}
- {table: ratings, in_order: *torques}
# Each hat series has the gear of a cup series.
- table: ratings
  columns: *torques
  agrees_with: >-
    ratings(series="SHG" if series == "CSG" else "CSG" if series == "SHG" else "SHF" if series == "CSF"
    else "CSF" if series == "SHF" else "SHD" if series == "CSD" else "CSD").value
  why: the sister series
  share: 0.04
  margin: 0.5
  own: true
# The catalog states that the G series carry 30% more than the F series.
- &g_series
  table: ratings
  columns: *torques
  where: series in ["CSG", "SHG"]
  agrees_with: ratings(series="CSF" if series == "CSG" else "SHF").value * 1.3
  why: the stated 30% between the G and F series
  share: 0.06
  margin: 0.5
  own: true
- &f_series
  <<: *g_series
  where: series in ["CSF", "SHF"]
  agrees_with: ratings(series="CSG" if series == "CSF" else "SHG").value / 1.3

- {table: overloads, columns: [ratcheting_nm, buckling_nm], rises_with: size}
- {table: overloads, columns: [ratcheting_nm, buckling_nm], require: value > ratings.shock_torque_nm, why: it must be above the momentary torque}
- <<: *g_series
  table: overloads
  columns: [ratcheting_nm]
  agrees_with: overloads(series="CSF" if series == "CSG" else "SHF").value * 1.3
  share: 0.1
- <<: *f_series
  table: overloads
  columns: [ratcheting_nm]
  agrees_with: overloads(series="CSG" if series == "CSF" else "SHG").value / 1.3
  share: 0.1
- table: overloads
  columns: [ratcheting_nm]
  agrees_with: >-
    overloads(series="SHG" if series == "CSG" else "CSG" if series == "SHG" else "SHF" if series == "CSF"
    else "CSD" if series == "SHD" else "CSF").value
  why: the sister series
  share: 0.045
  own: true

- {table: speeds, columns: &speeds [maximum_oil_rpm, maximum_grease_rpm, average_oil_rpm, average_grease_rpm], falls_with: size}
- {table: speeds, in_order: [average_grease_rpm, maximum_grease_rpm, maximum_oil_rpm]}
- {table: speeds, in_order: [average_grease_rpm, average_oil_rpm, maximum_oil_rpm]}
- table: speeds
  columns: *speeds
  agrees_with: speeds(series="SHG" if series == "CSG" else "CSG").value
  why: another series of this size
  own: true

- {table: main_bearing, columns: [dynamic_rating_n, static_rating_n, allowable_moment_nm, pitch_diameter_m, rigidity_nm_rad], rises_with: size}
- &kgf {table: main_bearing, columns: [dynamic_rating_n], agrees_with: dynamic_rating_kgf * 9.80665, why: its kgf twin, share: 0.008, margin: 0.5}
- {<<: *kgf, columns: [static_rating_n], agrees_with: static_rating_kgf * 9.80665}
- {<<: *kgf, columns: [allowable_moment_nm], agrees_with: allowable_moment_kgfm * 9.80665}
# The same pitch circle and static rating mean the same bearing, whichever unit it is built into.
- &same_bearing
  table: main_bearing
  columns: [dynamic_rating_n]
  agrees_with: least_of(value, pitch_diameter_m, static_rating_n)
  why: the same bearing in another unit
  share: 0.005
- {<<: *same_bearing, agrees_with: "most_of(value, pitch_diameter_m, static_rating_n)"}

# With the torque coefficient of 0.2 and the friction of 0.15 that are printed under every bolt table.
- table: bolt_joints
  columns: [torque_nm]
  require: value <= bolt_count * tightening_nm / (0.2 * number(bolt_size)) * 0.15 * bolt_circle_mm / 2
  why: the bolts' friction gives less
  own: true
# The catalog allows a share of that, which differs between tables but not from size to size. A print that is out of line
# may be kept, with its reason, where it is the lowest reading.
- table: bolt_joints
  columns: [torque_nm]
  where: >-
    not (explained(value) and value * number(bolt_size) / (bolt_count * tightening_nm * bolt_circle_mm)
    <= least_of(value * number(bolt_size) / (bolt_count * tightening_nm * bolt_circle_mm), form, joint))
  agrees_with: >-
    nearest_of(value * number(bolt_size) / (bolt_count * tightening_nm * bolt_circle_mm), form, joint)
    * bolt_count * tightening_nm * bolt_circle_mm / number(bolt_size)
  why: the share of the bolts' friction that the other sizes are allowed
  share: 0.045
  own: true

- {table: stiffness, columns: [t1_nm, t2_nm, k1_nm_rad, k2_nm_rad, k3_nm_rad], rises_with: size}
- {table: stiffness, in_order: [k1_nm_rad, k2_nm_rad, k3_nm_rad]}
- {table: stiffness, columns: [theta1_rad], agrees_with: t1_nm / k1_nm_rad, why: T1 / K1, share: 0.05}
- {table: accuracy, columns: [backlash_arcsec], falls_with: ratio}
- {table: accuracy, columns: [backlash_arcsec], falls_with: size}
- {table: starting, columns: [input_cnm, output_nm], rises_with: size}
- {table: starting, columns: [input_cnm], falls_with: ratio}
- {table: bodies, columns: [weight_kg], rises_with: size}
# A flange is a little wider than its bolt circle, so a row read one column out of place shows.
- &flange
  table: bodies
  columns: [outer_diameter_mm]
  require: interface.housing_bolt_circle_mm < value < 1.2 * interface.housing_bolt_circle_mm
  why: a flange is a little wider than its bolt circle
  own: true
- {<<: *flange, table: interface, columns: [housing_pilot_mm]}
- {table: continuous_running, columns: [rated_load_min], falls_with: size}
- {table: grease_amounts, rises_with: size}

# Slips in typing: a copied row, a sign, and a figure in another unit.
- {table: parts, columns: [size, ratio], require: "spells(part, value) or not median_of(spells(part, value))", why: the part number says otherwise}
- {table: main_bearing, columns: [pitch_diameter_m, offset_m], require: 0 < value < 1, why: it is given in metres}
- {table: main_bearing, columns: [allowable_moment_nm], require: value < static_rating_n * pitch_diameter_m, why: no bearing of this static rating and diameter takes that many Nm}
- {table: stiffness, columns: [k1_nm_rad, k2_nm_rad, k3_nm_rad], require: value > 50, why: it is given in Nm/rad}
