# What a mechanism implies, and the typed inputs that must agree with it.
families: [common]

quantities:
  load_inertia_stated: given(load_inertia_kgm2) or given(mechanism.load_inertia_kgm2)
  driven_inertia_kgm2: >-
    load_inertia_kgm2 if not given(mechanism.load_inertia_kgm2)
    else max(load_inertia_kgm2, mechanism.load_inertia_kgm2) if given(load_inertia_kgm2) else mechanism.load_inertia_kgm2
  inertia_denies_mechanism: >-
    given(load_inertia_kgm2) and given(mechanism.load_inertia_kgm2) and 1.1 * load_inertia_kgm2 < mechanism.load_inertia_kgm2
  names_an_element: given(overhung_element) or given(overhung_radius_mm)
  has_drive_stage: given(mechanism.drive_ratio) and (mechanism.drive_ratio != 1 or names_an_element or given(overhung_force_n))

rules:
  - id: implied.drive_element
    title: What drives the mechanism
    asks_for: [overhung_element, overhung_radius_mm]
    when: {has_drive_stage: true}
    require: given(overhung_element) and given(overhung_radius_mm) if names_an_element else given(overhung_force_n)
    otherwise: missing
    message: With a drive_ratio of {mechanism.drive_ratio}, a chain, belt or gear pulls on the reducer's output, and the line does not say how hard.
    passed: The line says what pulls on the reducer's output.
    remedy: Give overhung_element and overhung_radius_mm. If a coupling drives a stage with bearings of its own, give overhung_force_n as 0.
    source: {edition: Gearproof, section: Inputs that others imply}
    examples:
      - &geared {part: BP120-60, mechanism: {<<: &hoist {kind: hoist, mass_kg: 100, diameter_mm: 200, speed_m_s: 0.1, efficiency_pct: 95, accel_time_s: 1, constant_time_s: 8, dwell_time_s: 900}, drive_ratio: 2}, expect: missing}
      - {<<: *geared, overhung_element: sprocket, expect: missing}
      - {<<: *geared, overhung_element: sprocket, overhung_radius_mm: 80, expect: pass}
      - {<<: *geared, overhung_force_n: 0, expect: pass}
      - {<<: *geared, part: WPU-50-100-CR, expect: missing}
      - {part: BP120-60, mechanism: {<<: *hoist, own_bearings: true}, expect: none}

  - id: agree.mechanism_inertia
    title: Load inertia against the mechanism
    asks_for: load_inertia_kgm2
    when: {inertia_denies_mechanism: true}
    always: missing
    message: The line gives load_inertia_kgm2 as {load_inertia_kgm2} kg·m², but the mechanism has {mechanism.load_inertia_kgm2} kg·m² at the output.
    remedy: Leave load_inertia_kgm2 out, or correct the mechanism.
    source: {edition: Gearproof, section: Inputs that must agree}
    examples:
      # 10 kg x (0.2 m)² / 2.
      - &table {part: WPU-50-100-CR, mechanism: {kind: rotary_table, mass_kg: 10, diameter_mm: 400, friction_torque_nm: 1, speed_rpm: 10, accel_time_s: 1, constant_time_s: 1, dwell_time_s: 1}, load_inertia_kgm2: 0.18, expect: missing}
      - {<<: *table, load_inertia_kgm2: 0.2, expect: none}
