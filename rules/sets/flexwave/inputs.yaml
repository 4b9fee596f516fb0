# Dimensions of the customer's own parts, and a figure that only the catalog's graphs give.
families: [flexwave]

inputs:
  efficiency_pct: {label: Reducer efficiency, unit: "%", above: 0, maximum: 100, context: true, about: "Efficiency at the peak torque, read from the maker's graph"}
  cam_thickness_mm: {label: Cam thickness, unit: mm, above: 0, about: Thickness H of a bored-out cam}
  housing_inner_diameter_mm: {label: Housing inner diameter, unit: mm, above: 0, about: Inner diameter of the housing around the flex gear}
  flange_diameter_mm: {label: Flange diameter, unit: mm, above: 0, about: Diameter D of the flange that touches the flex gear}
  flange_radius_mm: {label: Flange corner radius, unit: mm, about: Corner radius R of the flange that touches the flex gear}
  flange_thickness_mm: {label: Flange thickness, unit: mm, about: Dimension t of the flange that touches the flex gear}
  fixture_a_mm: {label: Fixture tolerance a, unit: mm, about: "Tolerance a of the fixture, as lettered in the maker's drawing"}
  fixture_b_mm: {label: Fixture tolerance b, unit: mm, about: "Tolerance b of the fixture, as lettered in the maker's drawing"}
  fixture_c_mm: {label: Fixture tolerance c, unit: mm, about: "Tolerance c of the fixture, as lettered in the maker's drawing"}
  fixture_d_mm: {label: Fixture tolerance d, unit: mm, about: "Tolerance d of the fixture, as lettered in the maker's drawing"}
  fixture_e_mm: {label: Fixture tolerance e, unit: mm, about: "Tolerance e of the fixture, as lettered in the maker's drawing"}
  fixture_f_mm: {label: Fixture tolerance f, unit: mm, about: "Tolerance f of the fixture, as lettered in the maker's drawing"}
  fixture_g_mm: {label: Fixture tolerance g, unit: mm, about: "Tolerance g of the fixture, as lettered in the maker's drawing"}
