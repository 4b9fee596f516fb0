# Fields that mean the same for every maker's strain wave gear, so that one line can be tried on any of them.
families: [wave]

inputs:
  output_member: {label: Output member, kind: choice, choices: [flex_gear, internal_gear], about: "The gear that drives the load. With the internal gear the ratio is R + 1"}
  bore_mm: {label: Input bore, unit: mm, above: 0, about: Bore of the input hub}
  grease_g: {label: Grease at location C, unit: g, about: Grease inside the flex gear (location C)}
  input_radial_n: {label: Radial force on the input, unit: N, signed: true, about: Radial force on the input shaft}
  input_axial_n: {label: Axial force on the input, unit: N, signed: true, about: Axial force on the input shaft}
  max_transmission_error_arcmin: {label: Transmission error accepted, unit: arcmin, about: Largest angular transmission error that the application accepts}
  max_hysteresis_arcmin: {label: Hysteresis accepted, unit: arcmin, about: Largest hysteresis loss that the application accepts}
  max_windup_arcmin: {label: Wind-up accepted, unit: arcmin, about: Largest torsional wind-up at peak torque that the application accepts}
  max_tilt_arcmin: {label: Tilt accepted, unit: arcmin, about: Largest tilt of the output under the peak moment that the application accepts}
  cam_thickness_mm: {label: Cam thickness, unit: mm, above: 0, about: Thickness H of a bored-out cam}
  housing_inner_diameter_mm: {label: Housing inner diameter, unit: mm, above: 0, about: Inner diameter of the housing around the flex gear}
  fixture_a_mm: {label: Fixture tolerance a, unit: mm, about: "Tolerance a of the fixture, as lettered in the maker's drawing"}
  fixture_b_mm: {label: Fixture tolerance b, unit: mm, about: "Tolerance b of the fixture, as lettered in the maker's drawing"}
  fixture_c_mm: {label: Fixture tolerance c, unit: mm, about: "Tolerance c of the fixture, as lettered in the maker's drawing"}
  fixture_d_mm: {label: Fixture tolerance d, unit: mm, about: "Tolerance d of the fixture, as lettered in the maker's drawing"}
  fixture_e_mm: {label: Fixture tolerance e, unit: mm, about: "Tolerance e of the fixture, as lettered in the maker's drawing"}
  natural_frequency_hz: {label: Natural frequency, unit: Hz, above: 0, about: "Lowest torsional natural frequency of the axis, if known"}
  grease_fill_pct: {label: Grease fill, unit: "%", maximum: 100, about: Share of the free space beside the cam that the grease fills}
