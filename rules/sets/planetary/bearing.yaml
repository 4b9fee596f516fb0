# The bearings of the output shaft. An arm is measured from the shaft's shoulder.
families: [planetary]

inputs:
  output_bearings: {label: Output bearings, kind: choice, choices: [SB, HB], context: true, about: "Standard (SB) or reinforced (HB) output bearings, unless the order code says"}

quantities:
  bearing_type: default(output_bearings, "SB")
  radial_lever_m: (radial_arm_mm + bearings.offset_mm) / 1000
  peak_moment_nm: >-
    (peak_radial_n * radial_lever_m + peak_axial_n * axial_reach_mm / 1000 if has_bearing_force else 0) + peak_duty_moment_nm
  average_radial_n: revolution_mean(duty.radial_n, 3)
  average_axial_n: revolution_mean(duty.axial_n, 3)
  average_moment_nm: >-
    (average_radial_n * radial_lever_m + average_axial_n * axial_reach_mm / 1000 if has_bearing_force else 0)
    + revolution_mean(duty.moment_nm, 3)
  bearing_life_h: 16666 / average_output_rpm * (bearings.life_constant_nm / average_moment_nm) ** bearings.life_exponent

rules:
  - id: bearing.moment
    title: Moment and forces on the output bearings
    when: &loaded {has_bearing_load: true}
    require: peak_moment_nm <= bearings.max_moment_nm
    unit: Nm
    message: The peak moment of {value} Nm is above the {limit} Nm that the {bearing_type} bearings allow.
    remedy: &relieve Bring the load closer to the gearhead, add a support bearing, or choose reinforced bearings or a larger size.
    also:
      - require: peak_radial_n <= bearings.max_radial_n
        message: The radial force of {peak_radial_n} N is above the maximum of {bearings.max_radial_n} N.
      - require: peak_axial_n <= bearings.max_axial_n
        message: The axial force of {peak_axial_n} N is above the maximum of {bearings.max_axial_n} N.
    source: &source {edition: planetary-tq, section: Service life of bearings, page: 18 and 19}
    examples:
      - &pulley {part: TQ-090-10, radial_arm_mm: 53, axial_arm_mm: 0, duty: [{time_s: 1, speed_rpm: 100, torque_nm: 50, radial_n: 4000}], expect: {status: pass, value: 592, limit: 592}}
      - {<<: *pulley, radial_arm_mm: 54, expect: fail}
      - {<<: *pulley, part: TQ 090 1 10 STD 80A3 CD 19 S1 HB KE, expect: {status: pass, value: 568, limit: 772}}
      - {<<: *pulley, radial_arm_mm: 0, duty: [{time_s: 1, speed_rpm: 100, torque_nm: 50, radial_n: 4801}], expect: fail}
      - {<<: *pulley, duty: [{time_s: 1, speed_rpm: 100, torque_nm: 50, axial_n: 4301}], expect: fail}
      - {part: TQ-090-10, duty: [{time_s: 1, speed_rpm: 100, torque_nm: 50, moment_nm: 593}], expect: fail}

  - id: bearing.life
    title: Life of the output bearings
    when: *loaded
    require: bearing_life_h >= required_life_h
    unit: h
    message: The output bearings last {value} h of the {limit} h required.
    remedy: *relieve
    also:
      - require: average_axial_n <= bearings.max_axial_to_radial * average_radial_n
        otherwise: review
        message: >-
          The mean axial force of {average_axial_n} N is more than {bearings.max_axial_to_radial} times the mean radial force
          of {average_radial_n} N, and the catalog's formula does not hold there.
        remedy: Ask the maker for the bearings' life.
    source: *source
    examples:
      - &lasting {<<: *pulley, required_life_h: 19500, expect: {status: pass, value: 19551}}
      - {<<: *lasting, required_life_h: 19600, expect: fail}
      - {<<: *lasting, duty: [{time_s: 1, speed_rpm: 100, torque_nm: 50, radial_n: 1000, axial_n: 260}], expect: pass}
      - {<<: *lasting, duty: [{time_s: 1, speed_rpm: 100, torque_nm: 50, radial_n: 1000, axial_n: 261}], expect: review}

  - id: planetary.bearings
    title: Reinforced bearings
    when: {output_bearings: given}
    require: output_bearings == "SB" or listed(bearings.max_radial_n)
    otherwise: review
    message: The catalog has no {output_bearings} bearings for this size.
    passed: The gearhead was checked with {output_bearings} bearings.
    remedy: Correct the order code, or ask the maker.
    source: {edition: planetary-tq, section: Ordering code, page: 23}
    examples:
      - {part: TQ-090-10-HB, expect: pass}
      - {part: TQ-130-10-HB, expect: review}
      - {part: TQ-130-10, expect: none}
