# The customer's parts around the reducer. Letters are those of the maker's drawings.
families: [fht]

quantities:
  has_three_tolerances: style in ["cup_unit", "hat_simple"]
  has_five_tolerances: series == "SHD"
  needs_clearance: style == "hat_simple"
  tolerance_a_mm: tolerances.a_mm
  tolerance_b_mm: tolerances.rigid_b_mm if rigid_cam else tolerances.b_mm
  tolerance_c_mm: tolerances.rigid_c_mm if rigid_cam else tolerances.c_mm
  tolerance_d_mm: tolerances.d_mm
  tolerance_e_mm: tolerances.e_mm
  has_tolerances: listed(tolerances.a_mm)
  housing_clearance_mm: clearance.inner_diameter_mm
  motor_flange_a_mm: motor_flange.a_mm
  motor_flange_b_mm: motor_flange.b_mm
  motor_flange_c_mm: motor_flange.c_mm
  motor_flange_d_mm: motor_flange.d_mm
  motor_flange_e_mm: motor_flange.e_mm
  motor_flange_f_mm: motor_flange.f_mm
  motor_pilot_mm: motor_flange.motor_pilot_mm
  cover_gap_mm: motor_flange.cover_gap_up_mm if mounting == "output_down" else motor_flange.cover_gap_mm
  cover_recess_mm: motor_flange.cover_recess_mm

rules:
  - adds_to: fixture.tolerances
    source: &assembly_accuracy {edition: fht-cn, section: Assembly accuracy}
    examples:
      - {part: CSF-20-100-2UH, fixture_a_mm: 0.017, fixture_b_mm: 0.02, fixture_c_mm: 0.044, expect: {status: pass, value: 1}}
      - {part: CSF-20-100-2UH, fixture_a_mm: 0.017, fixture_b_mm: 0.02, fixture_c_mm: 0.045, expect: fail}
      - {part: CSF-20-100-2UH, fixture_a_mm: 0.017, expect: missing}
      - {part: CSF-20-100-2UH, fixture_a_mm: 0.018, expect: fail}
      - {part: CSF-20-100-2UH, bore_mm: 14, fixture_a_mm: 0.017, fixture_b_mm: 0.02, fixture_c_mm: 0.019, expect: {status: fail, value: 2}}
      - {part: SHD-20-100-2SH, fixture_a_mm: 0.027, fixture_b_mm: 0.019, fixture_c_mm: 0.013, fixture_d_mm: 0.012, fixture_e_mm: 0.019, expect: pass}
      - {part: SHD-20-100-2SH, fixture_a_mm: 0.027, fixture_b_mm: 0.019, fixture_c_mm: 0.013, fixture_d_mm: 0.012, fixture_e_mm: 0.02, expect: fail}

  - id: assembly.tolerances
    title: Note on the fixture
    when: {known_unit: true, has_tolerances: true, series: {not: [SHD]}}
    always: note
    message: Hold the fixture to a = {tolerance_a_mm}, b = {tolerance_b_mm} and c = {tolerance_c_mm} mm.
    remedy: &see_drawing The maker's drawing shows what each letter measures.
    source: *assembly_accuracy
    examples:
      - {part: CSD-20-100-2UF, expect: note}
      - {part: SHF-20-100-2UH, expect: none}

  - id: assembly.tolerances
    title: Note on the fixture
    when: {known_unit: true, series: SHD}
    always: note
    message: Hold the fixture to a = {tolerance_a_mm}, b = {tolerance_b_mm}, c = {tolerance_c_mm}, d = {tolerance_d_mm} and e = {tolerance_e_mm} mm.
    remedy: *see_drawing
    source: *assembly_accuracy
    examples:
      - {part: SHD-20-100-2SH, expect: note}
      - {part: SHF-20-100-2UJ, expect: none}

  - adds_to: fixture.housing
    source: &housing {edition: fht-cn, section: Inner dimensions of the housing}
    examples:
      - {part: SHF-20-100-2SO, housing_inner_diameter_mm: 53, expect: pass}
      - {part: SHD-14-100-2SH, housing_inner_diameter_mm: 36.4, expect: {status: review, limit: 36.5}}

  - id: assembly.housing
    title: Note on the housing
    when: {known_unit: true, style: hat_simple}
    always: note
    message: The housing needs an inner diameter of {housing_clearance_mm} mm to clear the flex gear, and walls close enough to keep the grease in.
    remedy: Keep to the inner dimensions and axial positions of the maker's drawing, or ask the maker.
    source: *housing
    examples:
      - {part: SHD-20-100-2SH, expect: note}
      - {part: SHF-20-100-2UJ, expect: none}

  - id: assembly.housing
    title: Note on the housing
    when: {known_unit: true, style: cup_unit, series: [CSG, CSF]}
    always: note
    message: To keep the grease in, the input cover has a gap of {cover_gap_mm} mm to the wave generator and a recess of {cover_recess_mm} mm.
    remedy: &keep_close Keep to the maker's drawing and fill under half of the free space with grease, or ask the maker.
    source: *housing
    examples:
      - {part: CSF-20-100-2UH, mounting: horizontal, expect: note}
      - {part: SHF-20-100-2UH, expect: none}

  - id: assembly.housing
    title: Note on the housing
    when: {known_unit: true, style: cup_unit, series: CSD}
    always: note
    message: To keep the grease in, the input cover must stand close to the wave generator. The table of its dimensions is damaged.
    remedy: *keep_close
    source: *housing
    examples:
      - {part: CSD-20-100-2UH, expect: note}
      - {part: SHG-20-100-2UH, expect: none}

  - id: assembly.motor_flange
    title: Flange for the motor
    when: {known_unit: true, style: cup_unit, series: [CSG, CSF]}
    always: note
    message: >-
      The motor needs an adapter flange with a = {motor_flange_a_mm}, b = {motor_flange_b_mm}, c = {motor_flange_c_mm},
      d = {motor_flange_d_mm}, e = {motor_flange_e_mm} and f = {motor_flange_f_mm} H7 mm.
    remedy: >-
      With a motor pilot under {motor_pilot_mm} mm, fit flange and wave generator to the motor, then the reducer. Otherwise fit
      the flange to the reducer and the wave generator to the motor, then join them.
    source: {edition: fht-cn, section: Motor installation}
    examples:
      - {part: CSG-20-100-2UH, expect: note}
      - {part: CSD-20-100-2UH, expect: none}

  - id: fixture.seal_clearance
    title: Clearance at the oil seal
    when: {series: [SHG, SHF]}
    require: seal_clearance_mm >= 1
    optional: [seal_clearance_mm]
    unit: mm
    limiting: false
    message: The mating part is {value} mm from the oil seal and can rub on it; it needs {limit} mm.
    remedy: Relieve the mating face.
    source: &oil_seal {edition: fht-cn, section: Cautions on installation}
    examples:
      - {part: SHF-20-100-2UH, seal_clearance_mm: 1, expect: pass}
      - {part: SHF-20-100-2UH, seal_clearance_mm: 0.9, expect: fail}

  - id: assembly.oil_seal
    title: Note on the oil seal and pilot
    when: {series: [SHG, SHF], known_unit: true}
    always: note
    message: A mating face can rub on the output oil seal, and a sharp corner can foul the pilot.
    remedy: Leave 1 mm or more to the seal, and relieve the corner of the mating pilot as in the maker's drawing.
    source: *oil_seal
    examples:
      - {part: SHF-20-100-2UH, expect: note}
      - {part: CSD-20-100-2UH, expect: none}

  - id: assembly.oil_seal
    title: Note on the oil seal and pilot
    when: {series: SHD, known_unit: true}
    always: note
    message: A sharp corner on the mating part can foul the pilot.
    remedy: Relieve the corner as in the maker's drawing.
    source: *oil_seal
    examples:
      - {part: SHD-20-100-2SH, expect: note}
      - {part: CSD-20-100-2UH, expect: none}

  - id: assembly.oil_seal
    title: Note on the oil seal and pilot
    when: {known_unit: true, series: [CSG, CSF], style: cup_unit, size: [14, 17, 20, 25]}
    always: note
    message: In this size the oil seal lies close to the face of the output flange, and the load can touch it.
    remedy: Leave a gap between the load and the seal. The catalog gives no figure.
    source: *oil_seal
    examples:
      - {part: CSF-25-100-2UH, expect: note}
      - {part: CSF-32-100-2UH, expect: none}
