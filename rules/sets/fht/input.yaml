# The wave generator's bore, and the forces on the input.
families: [fht]

quantities:
  cam_can_be_bored: input_member == "oldham"
  bore_is_fixed: input_member in ["own_shaft", "fixed_bore"]
  input_force_n: max(input_radial_force_n, input_axial_force_n)
  minimum_bore_mm: bores.minimum_bore_mm
  oldham_maximum_mm: bores.oldham_maximum_mm
  # The first comparison keeps a doubt about the maximum away from the standard bore.
  rigid_cam: input_member == "oldham" and cam_bore_mm > standard_bore_mm and cam_bore_mm > oldham_maximum_mm
  cam_structure: '"rigid" if rigid_cam else "self-centring"'
  input_radial_force_n: input_radial_n if given(input_radial_n) else 0
  input_axial_force_n: input_axial_n if given(input_axial_n) else 0
  # The tangents of 32°, 30° and 20°.
  thrust_tangent: 0.62487 if ratio == 30 else 0.57735 if ratio == 50 else 0.36397
  gear_diameter_m: size * 0.00254
  cam_thrust_n: 2 * joint_torque_nm / gear_diameter_m * 0.07 * thrust_tangent

rules:
  - id: input.bore
    title: Bore of the wave generator
    when: {input_member: oldham, bore_is_fixed: false}
    require: bore_mm <= bores.rigid_maximum_mm
    otherwise: review
    optional: [bore_mm]
    unit: mm
    limiting: false
    message: A bore of {value} mm is past the {limit} mm that even a cam without coupling takes.
    passed: A bore of {value} mm is built with the {cam_structure} cam. For a rigid cam, the limit of {limit} mm includes the keyway's depth.
    remedy: Choose a thinner shaft or a larger size, or ask the maker.
    also:
      - require: bore_mm >= minimum_bore_mm
        otherwise: review
        message: A bore of {value} mm is below the smallest that is offered, {minimum_bore_mm} mm.
        remedy: Choose a thicker shaft, or ask the maker.
    source: &wave_generator {edition: fht-cn, section: Wave generator}
    examples:
      - {part: CSF-20-100-2UH, bore_mm: 23, expect: {status: pass, limit: 23}}
      - {part: CSF-20-100-2UH, bore_mm: 23.1, expect: review}
      - {part: CSF-20-100-2UH, bore_mm: 5, expect: pass}
      - {part: CSF-20-100-2UH, bore_mm: 4.9, expect: review}

  - adds_to: input.bore
    source: *wave_generator
    examples:
      - {part: CSD-20-100-2UH, bore_mm: 20, expect: review}
      - {part: SHF-20-100-2UH, expect: none}

  - id: input.cam_structure
    title: Rigid or self-centring cam
    when: {has_form: true, input_member: oldham}
    always: note
    message: >-
      A bore of {cam_bore_mm} mm means the {cam_structure} cam. Up to {oldham_maximum_mm} mm an Oldham coupling centres the
      cam and has backlash; above that the cam sits directly on the shaft, and the fixture's tolerances are tighter.
    remedy: Order any bore but the standard {standard_bore_mm} mm expressly, with a JIS key long enough for the torque.
    source: *wave_generator
    examples:
      - {part: CSF-20-100-2UH, expect: note}
      - {part: SHF-20-100-2UJ, expect: none}

  - adds_to: input.cam_thickness
    source: *wave_generator
    examples:
      - {part: CSF-20-100-2UH, cam_thickness_mm: 11.3, expect: pass}
      - {part: CSF-20-100-2UH, cam_thickness_mm: 11.2, expect: fail}

  - id: input.axial_force
    title: Axial force of the wave generator
    when: {input_member: {not: [own_shaft]}}
    always: note
    value: cam_thrust_n
    unit: N
    message: The flex gear pulls the wave generator inwards, and pushes it out when driven backwards. At {joint_torque_nm} Nm the force is up to {cam_thrust_n} N.
    remedy: Fix the wave generator both ways, on a shaft whose bearings take this force. Ask the maker before relying on a set screw.
    source: {edition: fht-cn, section: Axial force of the wave generator}
    examples:
      - {part: CSF-32-50-2UH, duty: &loaded [{time_s: 1, speed_rpm: 10, torque_nm: 382}], expect: {status: note, value: 380}}
      # 2 x 382 / 0.08128 x 0.07 = 658.0 N, times tan 32° or tan 20°.
      - {part: CSF-32-30-2UH, duty: *loaded, expect: {status: note, value: 411.1}}
      - {part: CSF-32-80-2UH, duty: *loaded, expect: {status: note, value: 239.5}}
      - {part: SHF-32-50-2UJ, duty: *loaded, expect: none}

  - id: input.shaft_load
    title: Load on the input shaft
    when: {input_member: own_shaft}
    require: input_radial_force_n <= (input_bearings.radial_n if input_radial_force_n > 0 else 0)
    optional: [input_radial_n, input_axial_n]
    unit: N
    limiting: false
    message: A radial force of {value} N is above the {limit} N in the catalog's table, which holds for 2000 rpm and 7,000 h.
    passed: The input shaft carries no external force.
    doubt: The table of input loads is damaged and its graph is lost. Ask the maker about the radial force.
    remedy: Lower the belt tension, or carry the pulley or gear in bearings of its own.
    also:
      - require: input_axial_force_n <= 0
        otherwise: review
        message: The allowed axial force is in a graph that the source lacks, so {input_axial_force_n} N cannot be confirmed.
        remedy: Read the load from the maker's graph, which holds for 2000 rpm and 7,000 h, or ask the maker.
    source: {edition: fht-cn, section: Allowable load on the input}
    examples:
      - {part: SHF-25-100-2UJ, input_radial_n: 0, expect: pass}
      - {part: SHF-25-100-2UJ, input_radial_n: 270, expect: review}
      - {part: SHF-25-100-2UJ, input_radial_n: 271, expect: fail}
      - {part: SHF-25-100-2UJ, input_axial_n: 1, expect: review}
      - {part: SHF-25-100-2UH, input_radial_n: 271, expect: review}

  - adds_to: input.shaft_load
    remedy: Check the bearings of your input shaft, or choose an SHG or SHF in the form 2UH or 2UJ.
    source: {edition: fht-cn, section: Design guidelines}
    examples:
      - {part: CSF-25-100-2UH, input_radial_n: 0, expect: pass}
      - {part: CSF-25-100-2UH, input_radial_n: 1, expect: review}
