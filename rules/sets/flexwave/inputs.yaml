# Dimensions of the customer's own parts, and a figure that only the catalog's graphs give.
families: [flexwave]

inputs:
  flange_diameter_mm: {label: Flange diameter, unit: mm, above: 0, about: Diameter D of the flange that touches the flex gear}
  flange_radius_mm: {label: Flange corner radius, unit: mm, about: Corner radius R of the flange that touches the flex gear}
  flange_thickness_mm: {label: Flange thickness, unit: mm, about: Dimension t of the flange that touches the flex gear}
  fixture_f_mm: {label: Fixture tolerance f, unit: mm, about: "Tolerance f of the fixture, as lettered in the maker's drawing"}
  fixture_g_mm: {label: Fixture tolerance g, unit: mm, about: "Tolerance g of the fixture, as lettered in the maker's drawing"}
  lubricant:
    label: Lubricant
    kind: choice
    choices: [standard, sumiplex_sfb_no1, sumiplex_mp_no2, 4b_no2, oil, other]
    about: The lubricant, if not the standard grease
