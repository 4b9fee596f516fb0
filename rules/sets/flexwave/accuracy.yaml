# Lost motion and twist against what the application accepts.
families: [flexwave]

quantities:
  cam_is_described: input_member != "own_shaft"
  backlash_arcsec: 0 if input_member == "bored_cam" and rigid_cam else accuracy.backlash_arcsec
  low_range_nm: min(peak_torque_nm, stiffness.t1_nm)
  middle_range_nm: min(peak_torque_nm, stiffness.t2_nm) - low_range_nm
  high_range_nm: max(peak_torque_nm - stiffness.t2_nm, 0)
  high_range_twist_arcmin: high_range_nm / stiffness.k3_nm_rad * 10800 / pi
  # The catalog prints both spring rates and twist angles, and they differ by up to a fifth. The larger twist counts.
  twist_by_rates_arcmin: (low_range_nm / stiffness.k1_nm_rad + middle_range_nm / stiffness.k2_nm_rad) * 10800 / pi
  twist_by_angles_arcmin: >-
    stiffness.theta1_arcmin * low_range_nm / stiffness.t1_nm
    + (stiffness.theta2_arcmin - stiffness.theta1_arcmin) * middle_range_nm / (stiffness.t2_nm - stiffness.t1_nm)
  windup_arcmin: max(twist_by_rates_arcmin, twist_by_angles_arcmin) + high_range_twist_arcmin

rules:
  - adds_to: accuracy.backlash
    doubt: The catalog gives no backlash for the gearhead.
    remedy: Choose a higher ratio, or a cam that is known to be rigid. In types B2 and A that is one bored above the standard bore.
    source: &characteristics
      - {edition: flexwave-cn, section: Characteristics data}
      - {edition: flexwave-us, section: Characteristics data}
      - {edition: flexwave-de, section: Characteristics data}
    examples:
      - {part: WPU-50-100-CR, bore_mm: 10, max_backlash_arcsec: 13, expect: {status: pass, value: 13}}
      - {part: WPU-50-100-CR, bore_mm: 12, max_backlash_arcsec: 12.9, expect: fail}
      - {part: WPU-50-100-CR, max_backlash_arcsec: 12.9, expect: fail}
      - {part: WPU-50-100-CR, bore_mm: 12.1, max_backlash_arcsec: 0, expect: {status: pass, value: 0}}
      - {part: WPU-50-100-CN, edition: flexwave-us, max_backlash_arcsec: 9, expect: {status: pass, value: 9}}
      - {part: WPU-50-100-CD, max_backlash_arcsec: 8, expect: {status: fail, value: 9}}
      - {part: WPG-50-100-CR, max_backlash_arcsec: 60, expect: review}
      - {part: WPU-50-100-SRH, max_backlash_arcsec: 13, expect: pass}
      - {part: WPU-50-100-SRH, max_backlash_arcsec: 12.9, expect: review}

  - adds_to: accuracy.transmission_error
    passed: The transmission error is {value} arcmin without load. The catalog gives this for reference, not as a guarantee.
    remedy: Choose a larger size, or close the position loop with an encoder on the output.
    source: *characteristics
    examples:
      - {part: WPU-42-50-CR, max_transmission_error_arcmin: 1.5, expect: {status: pass, value: 1.5}}
      - {part: WPU-42-50-CN, max_transmission_error_arcmin: 1.9, expect: {status: fail, value: 2}}
      - {part: WPG-42-50-CR, max_transmission_error_arcmin: 5, expect: review}

  - adds_to: accuracy.hysteresis
    remedy: Choose a ratio of 80 or more, or a larger size.
    source: *characteristics
    examples:
      - {part: WPU-42-80-CR, max_hysteresis_arcmin: 1, expect: {status: pass, value: 1}}
      - {part: WPU-42-80-CN, max_hysteresis_arcmin: 1.4, expect: {status: fail, value: 1.5}}

  - adds_to: accuracy.windup
    passed: The peak torque twists the output by {value} arcmin, from the catalog's average stiffness.
    doubt: The catalog has no reliable stiffness for this part. It covers only closed units, and its type B2 rows from ratio 100 contradict themselves.
    remedy: Choose a larger size, or ask the maker for the stiffness of this part.
    source: *characteristics
    examples:
      # 4.8 arcmin at T2 = 25 Nm, then 22 Nm / 22,000 Nm/rad = 3.44 arcmin. By the spring rates the first part is 5.44.
      - {part: WPU-50-100-CN, max_windup_arcmin: 8.9, duty: &loaded [{time_s: 1, speed_rpm: 10, torque_nm: 47}], expect: {status: pass, value: 8.881}}
      - {part: WPU-50-100-CN, max_windup_arcmin: 8.8, duty: *loaded, expect: fail}
      - {part: WPU-35-80-CN, max_windup_arcmin: 1.8, duty: [{time_s: 1, speed_rpm: 10, torque_nm: 2}], expect: {status: pass, value: 1.8}}
      - {part: WPU-50-100-CR, max_windup_arcmin: 20, duty: *loaded, expect: review}
      - {part: WPU-50-100-CR, max_windup_arcmin: 5, duty: *loaded, expect: fail}
      - {part: WPS-50-100-SN, max_windup_arcmin: 20, duty: *loaded, expect: review}
