# Dimensions of the customer's own parts, and a figure that only the catalog's graphs give.
families: [flexwave]

inputs:
  efficiency_pct: {unit: "%", above: 0, maximum: 100, context: true, about: "Efficiency at the peak torque, read from the maker's graph"}
  cam_thickness_mm: {unit: mm, above: 0, about: Thickness H of a bored-out cam}
  housing_inner_diameter_mm: {unit: mm, above: 0, about: Inner diameter of the housing around the flex gear}
  flange_diameter_mm: {unit: mm, above: 0, about: Diameter D of the flange that touches the flex gear}
  flange_radius_mm: {unit: mm, about: Corner radius R of the flange that touches the flex gear}
  flange_thickness_mm: {unit: mm, about: Dimension t of the flange that touches the flex gear}
  fixture_a_mm: {unit: mm, about: "Tolerance a of the fixture, as lettered in the maker's drawing"}
  fixture_b_mm: {unit: mm, about: "Tolerance b of the fixture, as lettered in the maker's drawing"}
  fixture_c_mm: {unit: mm, about: "Tolerance c of the fixture, as lettered in the maker's drawing"}
  fixture_d_mm: {unit: mm, about: "Tolerance d of the fixture, as lettered in the maker's drawing"}
  fixture_e_mm: {unit: mm, about: "Tolerance e of the fixture, as lettered in the maker's drawing"}
  fixture_f_mm: {unit: mm, about: "Tolerance f of the fixture, as lettered in the maker's drawing"}
  fixture_g_mm: {unit: mm, about: "Tolerance g of the fixture, as lettered in the maker's drawing"}
