# Lost motion, twist and resonance against what the application accepts.
families: [fht]

quantities:
  cam_is_described: input_member == "oldham"
  backlash_arcsec: 0 if rigid_cam else accuracy.backlash_arcsec
  # The printed angle at T1 and T1 / K1 differ by rounding. Capping one with the other keeps the twist rising with torque.
  low_range_twist_rad: >-
    min(peak_torque_nm / stiffness.k1_nm_rad, stiffness.theta1_rad) if peak_torque_nm <= stiffness.t1_nm else stiffness.theta1_rad
  middle_range_twist_rad: max(min(peak_torque_nm, stiffness.t2_nm) - stiffness.t1_nm, 0) / stiffness.k2_nm_rad
  high_range_twist_rad: max(peak_torque_nm - stiffness.t2_nm, 0) / stiffness.k3_nm_rad
  windup_arcmin: (low_range_twist_rad + middle_range_twist_rad + high_range_twist_rad) * 10800 / pi
  # The spring rates are reference figures. One page puts their lower limit at 90%, and another, for the same figures, at 80%.
  greatest_windup_arcmin: windup_arcmin / 0.8
  estimates_resonance: true

rules:
  - adds_to: accuracy.backlash
    doubt: The catalog gives no figure for the backlash of CSD and SHD.
    remedy: Choose a higher ratio, or a cam that is known to be rigid, such as one bored too wide for the Oldham coupling.
    source: &backlash {edition: fht-cn, section: Maximum backlash}
    examples:
      - {part: CSF-20-100-2UH, max_backlash_arcsec: 9, expect: {status: pass, value: 9}}
      - {part: CSF-20-100-2UH, max_backlash_arcsec: 8, bore_mm: 13, expect: fail}
      - {part: CSF-20-100-2UH, max_backlash_arcsec: 0, bore_mm: 14, expect: {status: pass, value: 0}}
      - {part: SHF-32-100-2SO, max_backlash_arcsec: 7, expect: pass}
      - {part: SHF-32-100-2SO, max_backlash_arcsec: 1, bore_mm: 19, expect: review}
      - {part: SHF-20-100-2UH, max_backlash_arcsec: 9, expect: pass}
      - {part: SHF-20-100-2UH, max_backlash_arcsec: 8, expect: review}
      - {part: SHD-20-100-2SH, max_backlash_arcsec: 0, expect: review}
      - {part: CSD-20-100-2UH, max_backlash_arcsec: 60, expect: review}

  - adds_to: accuracy.transmission_error
    doubt: &shd_lost The pages with this figure for the SHD series are lost. Ask the maker.
    remedy: Ask the maker for the special accuracy grade, or close the position loop with an encoder on the output.
    source: {edition: fht-cn, section: Transmission accuracy}
    examples:
      - {part: CSF-20-100-2UH, max_transmission_error_arcmin: 1, expect: pass}
      - {part: CSF-20-30-2UH, max_transmission_error_arcmin: 1.4, expect: {status: fail, value: 1.5}}
      - {part: SHD-20-100-2SH, max_transmission_error_arcmin: 5, expect: review}

  - adds_to: accuracy.hysteresis
    doubt: *shd_lost
    remedy: Choose a ratio of 80 or more.
    source: {edition: fht-cn, section: Hysteresis loss}
    examples:
      - {part: CSF-20-50-2UH, max_hysteresis_arcmin: 2, expect: pass}
      - {part: CSD-14-50-2UH, max_hysteresis_arcmin: 2.4, expect: {status: fail, value: 2.5}}

  - adds_to: accuracy.windup
    passed: The peak torque twists the gear by {value} arcmin, without the shafts. From one direction to the other it is twice that, plus the backlash.
    doubt: *shd_lost
    remedy: Choose a larger size, or a ratio of 80 or more.
    also:
      - require: greatest_windup_arcmin <= max_windup_arcmin
        otherwise: review
        message: The twist is {value} arcmin, but {greatest_windup_arcmin} arcmin at the lower limit of the gear's stiffness.
        remedy: Ask the maker for a guaranteed stiffness, or choose a larger size.
    source: {edition: fht-cn, section: Stiffness}
    examples:
      # 4.4e-4 rad + 25 Nm / 50,000 Nm/rad = 3.231 arcmin, and 4.039 at 80%.
      - {part: CSF-25-100-2UH, max_windup_arcmin: 4.04, duty: &example [{time_s: 1, speed_rpm: 10, torque_nm: 39}], expect: {status: pass, value: 3.231}}
      - {part: CSF-25-100-2UH, max_windup_arcmin: 4.03, duty: *example, expect: review}
      - {part: CSF-25-100-2UH, max_windup_arcmin: 3.2, duty: *example, expect: fail}
      # 4.4e-4 + 34 / 50,000 + 57 / 57,000 rad.
      - {part: CSF-25-100-2UH, max_windup_arcmin: 10, duty: [{time_s: 1, speed_rpm: 10, torque_nm: 105}], expect: {status: pass, value: 7.288}}

  - id: wave.resonance
    title: Resonance with the transmission error
    require: peak_input_rpm < resonance_from_rpm
    otherwise: note
    optional: [natural_frequency_hz, load_inertia_kgm2]
    value: peak_input_rpm
    limit: resonance_rpm
    unit: rpm
    limiting: false
    message: On its way to {value} rpm the input passes through resonance, at about {limit} rpm.
    passed: The input stays below resonance, which is at about {limit} rpm.
    doubt: The pages with the stiffness of the SHD series are lost. Give natural_frequency_hz, or ask the maker.
    remedy: Do not dwell between {resonance_from_rpm} and {resonance_to_rpm} rpm at the input.
    also:
      - require: peak_input_rpm < resonance_from_rpm or peak_input_rpm > resonance_to_rpm
        otherwise: review
        message: The top speed of {value} rpm lies in the band of resonance, {resonance_from_rpm} to {resonance_to_rpm} rpm, where the axis can vibrate.
        remedy: Change the speed, the ratio, the size or the load's inertia.
    source: {edition: fht-cn, section: Vibration}
    examples:
      # 15 Hz resonates at 450 rpm, and the band runs from 402.5 to 503.1 rpm.
      - {part: CSF-25-100-2UH, natural_frequency_hz: 15, duty: [{time_s: 1, speed_rpm: 4.02, torque_nm: 5}], expect: {status: pass, limit: 450}}
      - {part: CSF-25-100-2UH, natural_frequency_hz: 15, duty: [{time_s: 1, speed_rpm: 4.03, torque_nm: 5}], expect: review}
      - {part: CSF-25-100-2UH, natural_frequency_hz: 15, duty: [{time_s: 1, speed_rpm: 5.03, torque_nm: 5}], expect: review}
      - {part: CSF-25-100-2UH, natural_frequency_hz: 15, duty: [{time_s: 1, speed_rpm: 5.04, torque_nm: 5}], expect: note}
      # The square root of 31,000 / 3.1 is 100 rad/s, or 15.92 Hz.
      - {part: CSF-25-100-2UH, load_inertia_kgm2: 3.1, duty: *example, expect: {status: note, limit: 477.5}}
      - {part: SHD-25-100-2SH, load_inertia_kgm2: 3.1, duty: *example, expect: review}
