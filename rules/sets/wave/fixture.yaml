# The customer's parts around the reducer. Letters are those of the maker's drawings.
families: [wave]

quantities:
  # One that is too loose fails even while others are still missing.
  share_of_tolerance_a: fixture_a_mm / tolerance_a_mm if given(fixture_a_mm) else 0
  share_of_tolerance_b: fixture_b_mm / tolerance_b_mm if given(fixture_b_mm) else 0
  share_of_tolerance_c: fixture_c_mm / tolerance_c_mm if given(fixture_c_mm) else 0
  share_of_tolerance_d: fixture_d_mm / tolerance_d_mm if given(fixture_d_mm) else 0
  share_of_tolerance_e: fixture_e_mm / tolerance_e_mm if given(fixture_e_mm) else 0
  tolerance_used_a_to_c: max(share_of_tolerance_a, share_of_tolerance_b, share_of_tolerance_c)
  tolerance_used_a_to_e: max(tolerance_used_a_to_c, share_of_tolerance_d, share_of_tolerance_e)

rules:
  - &tolerances
    id: fixture.tolerances
    title: Tolerances of the fixture
    when: {has_three_tolerances: true, has_five_tolerances: false}
    require: tolerance_used_a_to_c <= 1
    optional: [fixture_a_mm, fixture_b_mm, fixture_c_mm]
    limiting: false
    message: The fixture's loosest tolerance is {value} times the catalog's.
    passed: Every tolerance of the fixture is within the catalog's.
    remedy: Tighten the drawing's tolerances to those in the note on the fixture.
    also:
      - require: given(fixture_a_mm) and given(fixture_b_mm) and given(fixture_c_mm)
        otherwise: missing
        message: This form's fixture has the tolerances a to c, and only some are given.
        remedy: Give all of them, or none.
    source: &shared {edition: Gearproof, section: Strain wave gears}

  - <<: *tolerances
    when: {has_five_tolerances: true}
    require: tolerance_used_a_to_e <= 1
    optional: [fixture_a_mm, fixture_b_mm, fixture_c_mm, fixture_d_mm, fixture_e_mm]
    also:
      - require: given(fixture_a_mm) and given(fixture_b_mm) and given(fixture_c_mm) and given(fixture_d_mm) and given(fixture_e_mm)
        otherwise: missing
        message: This form's fixture has the tolerances a to e, and only some are given.
        remedy: Give all of them, or none.

  - id: fixture.housing
    title: Inner diameter of the housing
    when: {needs_clearance: true}
    require: housing_inner_diameter_mm >= housing_clearance_mm
    otherwise: review
    optional: [housing_inner_diameter_mm]
    unit: mm
    limiting: false
    message: The housing's {value} mm is less than the recommended {limit} mm, and may touch the flex gear as it bends.
    remedy: Open the housing to the recommended diameter, or ask the maker.
    source: *shared
