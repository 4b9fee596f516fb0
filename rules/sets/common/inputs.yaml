# Fields that mean the same for every kind of reducer.
families: [common]

inputs:
  shock_torque_nm: {label: Shock torque, unit: Nm, signed: true, about: Output torque in an emergency stop or collision}
  holds_load: {label: Holds a load at rest, kind: boolean, context: true, about: The load would drive the output backwards with the motor off}
  brake: {label: Has a brake, kind: boolean, context: true, about: A brake holds the load with the motor off}
  brake_torque_nm: {label: Brake torque, unit: Nm, above: 0, signed: true, about: Rated torque of the brake at the input}
  motor_torque_nm: {label: Motor peak torque, unit: Nm, signed: true, about: Torque that the motor can give at the input}
  motor_torque_limit_nm: {label: Torque limit in the drive, unit: Nm, above: 0, signed: true, about: Limit on the motor's torque that is set in the drive}
  motor_inertia_kgcm2: {label: Motor inertia, unit: kg·cm², above: 0, context: true, about: "Moment of inertia of the rotor, with its brake and coupling"}
  load_inertia_kgm2: {label: Load inertia, unit: kg·m², above: 0, context: true, about: Moment of inertia of the load at the output}
  overhung_element: {label: Drive element on the output, kind: choice, choices: [sprocket, gear, v_belt, flat_belt], about: What the output shaft drives through}
  overhung_radius_mm: {label: Pitch radius of the element, unit: mm, above: 0, about: "Pitch radius of the sprocket, gear or pulley on the output shaft"}
  overhung_force_n: {label: Further radial force, unit: N, signed: true, about: "Radial force on the output shaft besides the pull of an overhung_element, before any service factor"}
