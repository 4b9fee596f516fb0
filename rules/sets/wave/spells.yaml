# Motions that harm a strain wave gear when they last. The times are Gearproof's own.
families: [wave]

defaults:
  # The input speed under which the maker warns of running one way.
  one_way_below_rpm: "0"
  allowed_resonance_s: 10
  # Whether the maker has the natural frequency worked out from the stiffness and the inertia.
  estimates_resonance: false

quantities:
  warns_of_one_way: one_way_below_rpm > 0
  slow_one_way_min: >-
    longest_spell(duty.speed_rpm, above=peak_output_rpm / 200, up_to=(one_way_below_rpm - 0.001) / reduction, one_way=true, pause_s=60, recovery=20) / 60
  lowest_frequency_hz: default(natural_frequency_hz, sqrt(stiffness.k1_nm_rad / driven_inertia_kgm2) / (2 * pi))
  highest_frequency_hz: default(natural_frequency_hz, stiffest_frequency_hz)
  stiffest_frequency_hz: sqrt(stiffness.k3_nm_rad / driven_inertia_kgm2) / (2 * pi)
  # The transmission error comes twice in a turn of the input.
  resonance_rpm: lowest_frequency_hz / 2 * 60
  # A spring rate can be a fifth off either way, which moves a frequency by its square root.
  resonance_from_rpm: resonance_rpm * sqrt(0.8)
  resonance_to_rpm: highest_frequency_hz / 2 * 60 / sqrt(0.8)
  resonance_is_known: given(natural_frequency_hz) or (estimates_resonance and load_inertia_stated and listed(stiffness.k1_nm_rad))
  resonance_spell_s: longest_spell(duty.speed_rpm, above=resonance_from_rpm / reduction, up_to=resonance_to_rpm / reduction, pause_s=10, recovery=4)
  # A run that is short at any speed needs no sound figure for the stiffness.
  time_at_resonance_s: resonance_spell_s if known(resonance_spell_s) or run_spell_s > allowed_resonance_s else run_spell_s
  frequency_denies_inertia: given(natural_frequency_hz) and known(stiffest_frequency_hz) and natural_frequency_hz > 1.25 * stiffest_frequency_hz
  frequency_is_unconfirmed: given(natural_frequency_hz) and load_inertia_stated and not known(stiffness.k3_nm_rad)

rules:
  - id: spell.one_way
    title: Time running one way
    when: {duty: given, warns_of_one_way: true}
    require: slow_one_way_min <= allowed_one_way_min
    otherwise: review
    unit: min
    limiting: false
    message: >-
      The duty runs one way for more than {limit} min, and a brief stop does not spread the grease. The maker warns of such
      running and names no time, so that limit is Gearproof's own.
    passed: The duty runs one way, at a speed that the maker warns of, for at most {value} min. The limit of {limit} min is Gearproof's own.
    remedy: Reverse the axis regularly, or ask the maker. If it does reverse, give the way back a negative speed.
    source: &policy {edition: Gearproof, section: Short-term ratings}
    examples:
      - {part: WPG-50-100-CR, duty: [&out {time_s: 600, speed_rpm: 9, torque_nm: 5}, &back {<<: *out, speed_rpm: -9}], expect: {status: pass, value: 10}}
      - {part: WPG-50-100-CR, duty: [*out, *out, *back], expect: {status: review, value: 20}}
      - {part: WPG-50-100-CR, duty: [{<<: *out, time_s: 60}, &stop {time_s: 1, speed_rpm: 0, torque_nm: 0}], expect: review}
      - {part: WPG-50-100-CR, duty: [{<<: *out, time_s: 2}, *stop], expect: pass}
      - {part: CSF-25-100-2UH, duty: [*out, *stop], expect: review}
      - {part: CSF-25-100-2UH, duty: [{<<: *out, speed_rpm: 10}, *stop], expect: pass}
      - {part: WPU-50-100-CR, duty: [*out, *stop], expect: none}

  - id: spell.resonance
    title: Time at resonance
    when: {duty: given, resonance_is_known: true}
    require: time_at_resonance_s <= allowed_resonance_s
    otherwise: review
    unit: s
    limiting: false
    message: >-
      The input stays between {resonance_from_rpm} and {resonance_to_rpm} rpm, where the axis resonates, for more than {limit} s.
      The catalog names no time, so that limit is Gearproof's own.
    passed: The input stays at resonance for no more than {value} s. The limit of {limit} s is Gearproof's own.
    doubt: The catalog has no sound stiffness for this part, so a long run may lie at resonance. Give natural_frequency_hz if it is known.
    remedy: Change that speed, the ratio, the size or the load's inertia.
    source: *policy
    examples:
      # 15 Hz resonates at 450 rpm.
      - &resonates {part: CSF-25-100-2UH, natural_frequency_hz: 15, duty: [{time_s: 11, speed_rpm: 4.5, torque_nm: 5}, &fast {time_s: 10, speed_rpm: -15, torque_nm: 5}], expect: {status: review, value: 11}}
      - {<<: *resonates, part: WPU-50-100-CR, expect: review}
      - {<<: *resonates, duty: [{time_s: 10, speed_rpm: 4.5, torque_nm: 5}, *fast], expect: pass}
      - {<<: *resonates, natural_frequency_hz: 20, expect: {status: pass, value: 0}}

  - id: agree.natural_frequency
    title: Natural frequency against the inertia
    when: {frequency_denies_inertia: true}
    always: review
    message: >-
      The line gives natural_frequency_hz as {natural_frequency_hz} Hz, but with a load_inertia_kgm2 of {driven_inertia_kgm2} kg·m² the gear's own
      stiffness allows no more than {stiffest_frequency_hz} Hz.
    remedy: Correct one of the two.
    source: {edition: Gearproof, section: Inputs that must agree}
    examples:
      # The square root of 57,000 / 5.7 is 100 rad/s, or 15.9 Hz.
      - {part: CSF-25-100-2UH, natural_frequency_hz: 20, load_inertia_kgm2: 5.7, expect: review}
      - {part: CSF-25-100-2UH, natural_frequency_hz: 19.8, load_inertia_kgm2: 5.7, expect: none}

  - id: agree.stiffness
    title: Natural frequency against the stiffness
    when: {frequency_is_unconfirmed: true}
    always: note
    message: The catalog has no sound stiffness for this part, so the natural_frequency_hz of {natural_frequency_hz} Hz was taken as given and not held against the load's inertia.
    remedy: Make sure that the frequency includes the gear's own twist.
    source: {edition: Gearproof, section: Inputs that must agree}
    examples:
      - {part: SHD-25-100-2SH, natural_frequency_hz: 20, load_inertia_kgm2: 5.7, expect: note}
      - {part: CSF-25-100-2UH, natural_frequency_hz: 20, load_inertia_kgm2: 5.7, expect: none}
