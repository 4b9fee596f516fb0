# The cam's bore, and forces on an input that has no bearings.
families: [wave]

quantities:
  standard_bore_mm: bores.standard_bore_mm
  cam_bore_mm: default(bore_mm, standard_bore_mm)
  minimum_cam_thickness_mm: bores.minimum_thickness_mm

rules:
  - id: input.bore
    title: Bore of the cam
    when: {bore_is_fixed: true, bore_mm: given}
    always: review
    value: bore_mm
    unit: mm
    message: The catalog offers no choice of bore for this form.
    remedy: Check {bore_mm} mm against the part's drawing, or ask the maker.
    source: &shared {edition: Gearproof, section: Strain wave gears}

  - id: input.cam_thickness
    title: Thickness of the cam
    when: {cam_can_be_bored: true}
    require: cam_thickness_mm >= minimum_cam_thickness_mm
    optional: [cam_thickness_mm]
    unit: mm
    limiting: false
    message: The cam is {value} mm thick, and needs {limit} mm.
    remedy: Leave more material on the cam.
    source: *shared

  - id: input.shaft_load
    title: Load on the input shaft
    when: {input_member: {not: [own_shaft]}}
    require: input_force_n <= 0
    otherwise: review
    optional: [input_radial_n, input_axial_n]
    unit: N
    limiting: false
    message: The catalog rates no input bearings for this form, so {value} N must be carried by the motor's or your own.
    passed: The input carries no external force.
    remedy: Check the bearings of your input shaft.
    source: *shared
