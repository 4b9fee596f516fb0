# gearproof select examples/robot/select.yaml
machine: ARM-6
robot: {urdf: arm6.urdf, motion: pick-and-place.csv, payload_kg: 5, payload_offset_mm: [60, 0, 20], payload_inertia_kgm2: 0.02}
lines:
  - &joint {id: J1, joint: j1, ratio: 100, mounting: output_up, ambient_c: 30, required_life_h: 20000, load_class: uniform, holds_load: false}
  - &lifting {<<: *joint, id: J2, joint: j2, mounting: horizontal, holds_load: true, brake: true}
  - {<<: *lifting, id: J3, joint: j3}
  - {<<: *lifting, id: J4, joint: j4}
  - {<<: *lifting, id: J5, joint: j5}
  - {<<: *lifting, id: J6, joint: j6}
