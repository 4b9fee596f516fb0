# What the reducer asks of the motor, and what a load does with the motor off.
families: [wave]

defaults:
  has_mass: true

quantities:
  weight_kg: bodies.weight_kg
  inertia_kgcm2: bodies.inertia_kgcm2
  reflected_inertia_kgcm2: load_inertia_kgm2 * 10000 / reduction ** 2
  input_inertia_kgcm2: inertia_kgcm2 + reflected_inertia_kgcm2
  starting_torque_nm: starting.input_cnm / 100
  back_driving_nm: starting.output_nm
  lossless_input_nm: peak_torque_nm / reduction
  drive_torque_nm: lossless_input_nm * 100 / efficiency_pct if given(efficiency_pct) else lossless_input_nm
  # Gearproof's own allowance for the losses of a gear that is not cold: an efficiency of a third, and the drag of its grease.
  ample_input_nm: 3 * lossless_input_nm + 5 * starting_torque_nm
  motor_is_ample: known(ample_input_nm) and given(ambient_c) and ambient_c >= 10 and ample_input_nm <= usable_motor_torque_nm
  motor_slips_a_joint: motor_torque_stated and stalled_output_nm > weakest_joint_nm
  checks_self_locking: true

rules:
  - id: motor.starting_torque
    title: Starting torque
    require: starting_torque_nm <= usable_motor_torque_nm
    optional: [motor_torque_nm]
    unit: Nm
    message: The reducer needs up to {value} Nm to start without load, and the motor gives {limit} Nm.
    doubt: The catalog gives no sound starting torque for this part.
    remedy: Choose a stronger motor or a smaller size.
    source: &shared {edition: Gearproof, section: Strain wave gears}

  - id: motor.drive_torque
    title: Motor torque for the peak load
    require: drive_torque_nm <= usable_motor_torque_nm
    optional: [motor_torque_nm]
    unit: Nm
    message: The peak load needs at least {value} Nm at the input, and the motor gives {limit} Nm.
    passed: The peak load needs at least {value} Nm at the input, not counting the torque that accelerates the motor and the cam.
    remedy: Choose a stronger motor or a higher ratio.
    also:
      - require: given(efficiency_pct) or motor_is_ample
        otherwise: review
        message: Without losses the peak load needs {lossless_input_nm} Nm at the input. The catalog gives the efficiency only in graphs, which Gearproof does not hold.
        remedy: Read the efficiency for this load and speed from the maker's graph, and give it as efficiency_pct.
    source: *shared

  - id: motor.torque_limit
    title: Motor stronger than the reducer
    when: {motor_torque_stated: true}
    require: stalled_output_nm <= start_stop_torque_nm
    otherwise: note
    unit: Nm
    limiting: false
    message: Against a blocked output the motor can put up to {value} Nm on the reducer, which is allowed {limit} Nm when starting and stopping.
    passed: The motor cannot put more than {value} Nm on the reducer, apart from its own inertia.
    remedy: Set a torque limit in the drive, and give it as motor_torque_limit_nm.
    source: *shared

  - id: motor.bolts
    title: Motor against the bolts
    when: {motor_slips_a_joint: true}
    always: review
    value: stalled_output_nm
    limit: weakest_joint_nm
    unit: Nm
    limiting: false
    message: In a collision or a jam the motor can put {value} Nm on the reducer, and its weakest bolt joint slips at {limit} Nm.
    remedy: Fit every bolt at the catalog's tightening torque, or set a lower torque limit in the drive and give it as motor_torque_limit_nm.
    source: {edition: Gearproof, section: Motor and brake}
    examples:
      - &slips {part: WPC-50-100-CR, motor_torque_nm: 1.8, expect: {status: review, value: 180, limit: 126}}
      - {<<: *slips, motor_torque_limit_nm: 1.26, expect: none}
      - {<<: *slips, part: CSF-25-100-2UH, expect: none}
      - {<<: *slips, part: CSF-25-100-2UH, bolts: [{joint: output_flange, count: 2}], expect: review}

  - id: wave.self_lock
    title: Holding a load with the motor off
    when: {holding: true, braked: false}
    require: peak_torque_nm <= back_driving_nm
    unit: Nm
    limiting: false
    message: The load of {value} Nm drives the reducer backwards, which takes no more than {limit} Nm.
    doubt: A strain wave gear can be driven backwards, and the catalog gives no sound figure for this part.
    remedy: Fit a holding brake.
    also:
      - require: braked
        otherwise: review
        message: No brake holds the load. The back-driving torque is only friction, and can be far below the listed figure.
        remedy: Fit a holding brake.
    source: *shared

  - id: wave.self_lock
    title: Holding a load with the motor off
    when: {holding: true, braked: true}
    always: pass
    limiting: false
    message: A brake holds the load.
    remedy: Size the brake for the whole load, without help from the reducer's friction.
    source: *shared

  - &inertia
    id: motor.inertia
    title: Inertia that the motor sees
    when: {load_inertia_kgm2: given, has_mass: true}
    always: note
    value: input_inertia_kgcm2
    unit: kg·cm²
    message: Reducer and load come to {input_inertia_kgcm2} kg·cm² at the input.
    remedy: Compare it with what the motor's maker allows.
    source: *shared

  - <<: *inertia
    when: {load_inertia_kgm2: given, has_mass: false}
    value: reflected_inertia_kgcm2
    message: The load comes to {reflected_inertia_kgcm2} kg·cm² at the input. This edition does not give the reducer's own inertia.
    remedy: Add the reducer's inertia from the maker's drawing, and compare the sum with what the motor's maker allows.
