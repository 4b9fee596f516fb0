# The customer's parts around the reducer. Letters are those of the maker's drawings.
families: [flexwave]

quantities:
  has_three_tolerances: style == "cup_unit"
  has_five_tolerances: style == "hat_simple"
  needs_clearance: style in ["cup_component", "cup_unit", "hat_simple"]
  housing_clearance_mm: clearance.cz_mm
  tolerance_a_mm: tolerances.a_mm
  tolerance_b_mm: tolerances.b_mm
  tolerance_c_mm: tolerances.c_mm
  tolerance_d_mm: tolerances.d_mm
  tolerance_e_mm: tolerances.e_mm
  tolerance_f_mm: tolerances.f_mm
  tolerance_g_mm: tolerances.g_mm
  share_of_tolerance_f: fixture_f_mm / tolerance_f_mm if given(fixture_f_mm) else 0
  share_of_tolerance_g: fixture_g_mm / tolerance_g_mm if given(fixture_g_mm) else 0
  tolerance_used_a_to_g: max(tolerance_used_a_to_e, share_of_tolerance_f, share_of_tolerance_g)
  catalog_flange_diameter_mm: flange.diameter_mm
  catalog_flange_radius_mm: flange.radius_mm
  catalog_flange_thickness_mm: flange.thickness_mm
  clearance_cx_mm: clearance.cx_mm
  clearance_cy_mm: clearance.cy_mm
  clearance_cz_mm: clearance.cz_mm
  clearance_cv_mm: clearance.cv_mm
  clearance_cw_mm: clearance.cw_mm

rules:
  - adds_to: fixture.tolerances
    source: &fixture
      - {edition: flexwave-cn, section: Attachment fixture requirement}
      - {edition: flexwave-us, section: Attachment fixture requirement}
      - {edition: flexwave-de, section: Attachment fixture requirement}
    examples:
      - {part: WPU-50-100-CR, fixture_a_mm: 0.02, fixture_b_mm: 0.014, fixture_c_mm: 0.024, expect: {status: pass, value: 1}}
      - {part: WPU-50-100-CR, fixture_a_mm: 0.02, fixture_b_mm: 0.015, fixture_c_mm: 0.024, expect: fail}
      - {part: WPU-50-100-CR, fixture_a_mm: 0.02, expect: missing}
      - {part: WPU-50-100-CR, fixture_a_mm: 0.021, expect: fail}
      - {part: WPS-50-100-SR, fixture_a_mm: 0.025, fixture_b_mm: 0.02, fixture_c_mm: 0.02, fixture_d_mm: 0.014, fixture_e_mm: 0.024, expect: pass}
      - {part: WPS-50-100-SD, fixture_a_mm: 0.025, fixture_b_mm: 0.02, fixture_c_mm: 0.02, fixture_d_mm: 0.014, fixture_e_mm: 0.024, expect: {status: fail, value: 1.25}}

  - id: fixture.tolerances
    title: Tolerances of the fixture
    when: {style: cup_component, has_three_tolerances: false, has_five_tolerances: false}
    require: tolerance_used_a_to_g <= 1
    optional: [fixture_a_mm, fixture_b_mm, fixture_c_mm, fixture_d_mm, fixture_e_mm, fixture_f_mm, fixture_g_mm]
    limiting: false
    message: The fixture's loosest tolerance is {value} times the catalog's.
    remedy: Tighten the drawing's tolerances to those in the note on the fixture.
    also:
      - require: given(fixture_a_mm) and given(fixture_b_mm) and given(fixture_c_mm) and given(fixture_d_mm) and given(fixture_e_mm) and given(fixture_f_mm) and given(fixture_g_mm)
        otherwise: missing
        message: This form's fixture has the tolerances a to g, and only some are given.
        remedy: Give all of them, or none.
    source: *fixture
    examples:
      - {part: WPC-50-100-CR, fixture_a_mm: 0.018, fixture_b_mm: 0.014, fixture_c_mm: 0.015, fixture_d_mm: 0.018, fixture_e_mm: 0.018, fixture_f_mm: 0.014, fixture_g_mm: 0.024, expect: pass}
      - {part: WPC-50-100-CR, fixture_a_mm: 0.018, fixture_b_mm: 0.014, fixture_c_mm: 0.015, fixture_d_mm: 0.018, fixture_e_mm: 0.018, fixture_f_mm: 0.014, fixture_g_mm: 0.025, expect: fail}

  - id: assembly.tolerances
    title: Note on the fixture
    when: {style: cup_unit}
    always: note
    message: Hold the fixture to a = {tolerance_a_mm}, b = {tolerance_b_mm} and c = {tolerance_c_mm} mm.
    remedy: &see_drawing The maker's drawing shows what each letter measures.
    source: *fixture
    examples:
      - {part: WPU-50-100-CDH, expect: note}
      - {part: WPU-50-100-SRH, expect: none}

  - id: assembly.tolerances
    title: Note on the fixture
    when: {style: hat_simple}
    always: note
    message: Hold the fixture to a = {tolerance_a_mm}, b = {tolerance_b_mm}, c = {tolerance_c_mm}, d = {tolerance_d_mm} and e = {tolerance_e_mm} mm.
    remedy: *see_drawing
    source: *fixture
    examples:
      - {part: WPS-50-100-SN, expect: note}
      - {part: WPU-50-100-SNH, expect: none}

  - id: assembly.tolerances
    title: Note on the fixture
    when: {style: cup_component}
    always: note
    message: >-
      Hold the fixture to a = {tolerance_a_mm}, b = {tolerance_b_mm}, c = {tolerance_c_mm}, d = {tolerance_d_mm},
      e = {tolerance_e_mm}, f = {tolerance_f_mm} and g = {tolerance_g_mm} mm.
    remedy: *see_drawing
    source: *fixture
    examples:
      - {part: WPC-50-100-CN, expect: note}
      - {part: WPG-50-100-CR, expect: none}

  - id: fixture.flange
    title: Flange on the flex gear
    when: {style: cup_component, gear_type: [B2, A]}
    require: flange_radius_mm >= catalog_flange_radius_mm
    optional: [flange_diameter_mm, flange_radius_mm, flange_thickness_mm]
    unit: mm
    limiting: false
    message: A corner radius of {value} mm can cut into the flex gear; the catalog asks for {limit} mm.
    remedy: Round the flange's corner.
    also:
      - require: flange_radius_mm <= catalog_flange_radius_mm
        otherwise: review
        message: A corner radius of {value} mm leaves the flex gear a smaller seat than the catalog's {limit} mm.
        remedy: Use the catalog's dimension, or check in the maker's drawing which way it may differ.
      - require: flange_diameter_mm == catalog_flange_diameter_mm
        otherwise: review
        message: The flange's D is {flange_diameter_mm} mm where the catalog has {catalog_flange_diameter_mm} mm.
        remedy: Use the catalog's dimension, or check in the maker's drawing which way it may differ.
      - require: flange_thickness_mm == catalog_flange_thickness_mm
        otherwise: review
        message: The flange's t is {flange_thickness_mm} mm where the catalog has {catalog_flange_thickness_mm} mm.
        remedy: Use the catalog's dimension, or check in the maker's drawing which way it may differ.
    source: &flange
      - {edition: flexwave-cn, section: Attachment flange requirement}
      - {edition: flexwave-us, section: Attachment flange requirement}
      - {edition: flexwave-de, section: Attachment flange requirement}
    examples:
      - {part: WPC-50-100-CR, flange_diameter_mm: 34, flange_radius_mm: 1.4, flange_thickness_mm: 2.5, expect: pass}
      - {part: WPC-50-100-CR, flange_diameter_mm: 34, flange_radius_mm: 1.3, flange_thickness_mm: 2.5, expect: fail}
      - {part: WPC-50-100-CR, flange_diameter_mm: 34, flange_radius_mm: 1.5, flange_thickness_mm: 2.5, expect: review}
      - {part: WPC-50-100-CR, flange_diameter_mm: 35, flange_radius_mm: 1.4, flange_thickness_mm: 2.5, expect: review}
      - {part: WPC-50-100-CR, flange_diameter_mm: 34, flange_radius_mm: 1.4, flange_thickness_mm: 2, expect: review}

  - id: assembly.flange
    title: Note on the flange
    when: {style: cup_component, gear_type: [B2, A], edition: {not: [flexwave-de]}}
    always: note
    message: >-
      So that it does not damage the flex gear, make the flange that touches it with D = {catalog_flange_diameter_mm},
      R = {catalog_flange_radius_mm} and t = {catalog_flange_thickness_mm} mm.
    remedy: *see_drawing
    source: *flange
    examples:
      - {part: WPC-50-100-CF, expect: note}
      - {part: WPC-50-100-CD, expect: none}

  - id: assembly.flange
    title: Note on the flange
    when: {style: cup_component, gear_type: A, edition: flexwave-de}
    always: note
    message: >-
      So that it does not damage the flex gear, make the flange that touches it with D = {catalog_flange_diameter_mm} and
      R = {catalog_flange_radius_mm} mm. The other editions add a dimension t.
    remedy: *see_drawing
    source: {edition: flexwave-de, section: Attachment flange requirement}
    examples:
      - {part: WPC-50-100-CF, edition: flexwave-de, expect: note}
      - {part: WPU-50-100-CF, edition: flexwave-de, expect: none}

  - adds_to: fixture.housing
    message: The housing's {value} mm is less than the recommended CZ of {limit} mm, and may touch the moving parts.
    remedy: Open the housing to CZ, or ask the maker.
    source: &dimensions
      - {edition: flexwave-cn, section: Dimensions table}
      - {edition: flexwave-us, section: Dimensions table}
      - {edition: flexwave-de, section: Dimensions table}
    examples:
      - {part: WPC-50-100-CR, housing_inner_diameter_mm: 53, expect: {status: pass, limit: 53}}
      - {part: WPC-50-100-CR, housing_inner_diameter_mm: 52.9, expect: review}

  - id: assembly.housing
    title: Note on the housing
    when: {style: cup_component}
    always: note
    message: The housing's recommended inner dimensions are CX = {clearance_cx_mm}, CY = {clearance_cy_mm} and CZ = {clearance_cz_mm} mm.
    remedy: *see_drawing
    source: *dimensions
    examples:
      - {part: WPC-50-100-CD, expect: note}
      - {part: WPU-50-100-SRJ, expect: none}

  - id: assembly.housing
    title: Note on the housing
    when: {style: cup_unit, form: {not: [WPU-CDH]}}
    always: note
    message: The housing's recommended inner dimensions are CY = {clearance_cy_mm} and CZ = {clearance_cz_mm} mm.
    remedy: *see_drawing
    source: *dimensions
    examples:
      - {part: WPU-50-100-CD, expect: note}
      - {part: WPG-50-100-CR, expect: none}

  - id: assembly.housing
    title: Note on the housing
    when: {style: cup_unit, form: WPU-CDH}
    always: note
    message: The housing's recommended inner dimension is CZ = {clearance_cz_mm} mm.
    remedy: *see_drawing
    source: *dimensions
    examples:
      - {part: WPU-50-100-CDH, expect: note}
      - {part: WPU-50-100-SDH, expect: none}

  - id: assembly.housing
    title: Note on the housing
    when: {style: hat_simple}
    always: note
    message: >-
      The housing's recommended inner dimensions are CV = {clearance_cv_mm}, CW = {clearance_cw_mm}, CY = {clearance_cy_mm}
      and CZ = {clearance_cz_mm} mm.
    remedy: *see_drawing
    source: *dimensions
    examples:
      - {part: WPS-50-100-SR, expect: note}
      - {part: WPU-50-100-SRH, expect: none}
