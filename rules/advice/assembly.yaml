# Which findings go on the assembly and service sheet, and under which heading. Rule ids never change, so this serves
# the reports of every pack. `*` stands for anything, and a rule goes under the most literal pattern that it matches.
#
#   notes    rules that are shown when they give a note or hold the line up
#   checks   rules that are shown even when they pass, because their figure is an instruction
#   inputs   fields of the line that take the place of the catalog's figures
topics:
  - title: Grease and oil
    notes: [grease.*, oil.*, lubricant.*, "*.oil_*", "*.grease*", "*.breather", "*.medium_speed"]
    checks: [planetary.duty_type, grease.mounting, grease.cavity, "*.oil_quantity", "*.oil_grade"]
    inputs: ["*grease*", oil_*, lubricant, duty_type]
  - title: Bolts and tightening torques
    notes: [assembly.bolts, bolts.*, "*bolt*", "*tightening*", "*clamp*"]
    inputs: [bolts.*]
  - title: Tolerances and fits
    notes:
      - assembly.tolerances
      - assembly.housing
      - assembly.flange
      - assembly.motor_flange
      - assembly.oil_seal
      - "*.shaft_fitting"
      - "*toleranc*"
      - input.cam_structure
    checks: [fixture.*]
    inputs: [fixture_*, housing_inner_*, flange_*, seal_clearance_mm, bore_mm, cam_thickness_mm]
  - title: Change intervals and service
    notes: [grease.change, oil.change, "*.oil_change", "*.bearing_grease", "*.grease_nipples", "*.standstill", service.*]

# A note that no topic takes goes under this heading, so that none is lost.
otherwise: Fitting and first start

# Notes for the designer, which a fitter can do nothing about.
design_notes:
  - accuracy.*
  - catalog.*
  - part.*
  - motor.*
  - wave.*
  - input.axial_force
  - worm.part_load_efficiency
  - worm.intermittent_duty
  - worm.motor_overpower
  - worm.motor_changes
  - worm.true_ratio
  - worm.hollow_shaft_load
