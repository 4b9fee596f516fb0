# gearproof check examples/robot/arm6.yaml
machine: ARM-6
revision: A
robot: {urdf: arm6.urdf, motion: pick-and-place.csv, payload_kg: 5, payload_offset_mm: [60, 0, 20], payload_inertia_kgm2: 0.02}
lines:
  - &joint {id: J1, joint: j1, part: SHG-25-100-2UJ, mounting: output_up, ambient_c: 30, required_life_h: 20000, load_class: uniform, holds_load: false}
  - &lifting {<<: *joint, id: J2, joint: j2, part: WPU-63-100-CR, face_offset_mm: -50, mounting: horizontal, holds_load: true, brake: true}
  - {<<: *lifting, id: J3, joint: j3, part: WPU-50-100-CR}
  - {<<: *lifting, id: J4, joint: j4, part: WPU-42-100-CR, face_offset_mm: 0}
  - {<<: *lifting, id: J5, joint: j5, part: WPU-35-100-CR, face_offset_mm: -30}
  - {<<: *lifting, id: J6, joint: j6, part: WPU-35-100-CR, face_offset_mm: 0}
