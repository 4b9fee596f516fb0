# What the reducer asks of the motor, and what a load does with the motor off.
families: [fht]

quantities:
  weight_kg: bodies.weight_kg
  inertia_kgcm2: bodies.inertia_kgcm2
  input_inertia_kgcm2: inertia_kgcm2 + load_inertia_kgm2 * 10000 / reduction ** 2
  starting_torque_nm: starting.input_cnm / 100
  lossless_input_nm: peak_torque_nm / reduction
  drive_torque_nm: lossless_input_nm * 100 / efficiency_pct if given(efficiency_pct) else lossless_input_nm
  stalled_output_nm: motor_torque_nm * reduction
  holding: given(holds_load) and holds_load
  braked: given(brake) and brake

rules:
  - id: motor.starting_torque
    title: Starting torque
    require: starting_torque_nm <= motor_torque_nm
    optional: [motor_torque_nm]
    unit: Nm
    message: The reducer needs up to {value} Nm to start without load; the motor gives {limit} Nm.
    passed: The reducer starts at {value} Nm or less without load. This is a reference figure; allow for cold grease.
    doubt: The catalog gives no sound starting torque for this part.
    remedy: Choose a stronger motor or a smaller size.
    source: &friction {edition: fht-cn, section: Starting and back-driving torque}
    examples:
      - {part: CSF-20-100-2UH, motor_torque_nm: 0.043, expect: {status: pass, value: 0.043}}
      - {part: CSF-20-100-2UH, motor_torque_nm: 0.042, expect: fail}
      - {part: SHF-20-100-2UH, motor_torque_nm: 0.3, expect: {status: fail, value: 0.32}}
      - {part: SHF-20-100-2SO, motor_torque_nm: 1, expect: review}

  - id: motor.drive_torque
    title: Motor torque for the peak load
    require: drive_torque_nm <= motor_torque_nm
    optional: [motor_torque_nm]
    unit: Nm
    message: The peak load needs at least {value} Nm at the input; the motor gives {limit} Nm.
    passed: The peak load needs {value} Nm at the input, not counting the torque that accelerates the motor and the cam.
    remedy: Choose a stronger motor or a higher ratio.
    also:
      - require: given(efficiency_pct)
        otherwise: review
        message: Without losses the peak load needs {lossless_input_nm} Nm. Efficiency and no-load torque are in graphs that the source lacks.
        remedy: Read the efficiency from the maker's graph, correct it for a load below the rated torque, and give it as efficiency_pct.
    source: {edition: fht-cn, section: Efficiency}
    examples:
      - {part: CSF-20-100-2UH, motor_torque_nm: 0.1, efficiency_pct: 50, duty: &light [{time_s: 1, speed_rpm: 10, torque_nm: 5}], expect: {status: pass, value: 0.1}}
      - {part: CSF-20-100-2UH, motor_torque_nm: 0.099, efficiency_pct: 50, duty: *light, expect: fail}
      - {part: CSF-20-100-2UH, motor_torque_nm: 0.05, duty: *light, expect: review}

  - id: motor.torque_limit
    title: Motor stronger than the reducer
    when: {motor_torque_nm: given}
    require: stalled_output_nm <= ratings.peak_torque_nm
    otherwise: note
    unit: Nm
    limiting: false
    message: Against a blocked output the motor can put up to {value} Nm on the reducer, whose peak torque is {limit} Nm.
    passed: The motor cannot put more than {value} Nm on the reducer, apart from its own inertia.
    remedy: Set a torque limit in the drive.
    source: {edition: fht-cn, section: Rating tables}
    examples:
      - {part: CSF-25-100-2UH, motor_torque_nm: 1.57, expect: {status: pass, value: 157, limit: 157}}
      - {part: CSF-25-100-2UH, motor_torque_nm: 1.58, expect: note}
      - {part: CSF-25-100-2UH, expect: none}

  - id: wave.self_lock
    title: Holding a load with the motor off
    when: {holding: true, braked: false}
    require: peak_torque_nm <= starting.output_nm
    unit: Nm
    limiting: false
    message: The load of {value} Nm drives the reducer backwards, which takes at most {limit} Nm.
    doubt: A strain wave gear can be driven backwards, and the catalog gives no sound figure for this part.
    remedy: Fit a holding brake.
    also:
      - require: braked
        otherwise: review
        message: No brake holds the load. The back-driving torque is friction, and can be half of the {limit} Nm listed.
        remedy: Fit a holding brake.
    source: *friction
    examples:
      - {part: CSF-20-100-2UH, holds_load: true, duty: [{time_s: 1, speed_rpm: 10, torque_nm: 5.1}], expect: review}
      - {part: CSF-20-100-2UH, holds_load: true, duty: [{time_s: 1, speed_rpm: 10, torque_nm: 5.2}], expect: {status: fail, limit: 5.1}}
      - {part: CSF-20-100-2UH, holds_load: false, duty: *light, expect: none}

  - id: wave.self_lock
    title: Holding a load with the motor off
    when: {holding: true, braked: true}
    always: pass
    limiting: false
    message: A brake holds the load. Its own rating is not checked.
    remedy: Size the brake for the whole load, without help from the reducer's friction.
    source: *friction
    examples:
      - {part: CSF-20-100-2UH, holds_load: true, brake: true, duty: *light, expect: pass}
      - {part: CSF-20-100-2UH, brake: true, duty: *light, expect: none}

  - id: wave.mass
    title: Weight
    when: {series: [SHG, SHF, CSD], known_unit: true}
    always: note
    value: weight_kg
    unit: kg
    message: The reducer weighs {weight_kg} kg.
    remedy: Count the weight in the load of the axes that carry it.
    source: &dimensions {edition: fht-cn, section: Dimensions and weight}
    examples:
      - {part: SHF-20-100-2UH, expect: {status: note, value: 1.38}}
      - {part: CSF-20-100-2UH, expect: none}

  - id: motor.inertia
    title: Inertia that the motor sees
    when: {load_inertia_kgm2: given}
    always: note
    value: input_inertia_kgcm2
    unit: kg·cm²
    message: Reducer and load come to {input_inertia_kgcm2} kg·cm² at the input.
    remedy: Compare it with what the motor's maker allows.
    source: *dimensions
    examples:
      - {part: CSF-20-100-2UH, load_inertia_kgm2: 2, expect: {status: note, value: 2.193}}
      - {part: CSF-20-100-2UH, expect: none}
