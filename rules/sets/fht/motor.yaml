# What the reducer asks of the motor, and what a load does with the motor off.
families: [fht]

rules:
  - adds_to: motor.starting_torque
    passed: The reducer starts at {value} Nm or less without load. This is a reference figure; allow for cold grease.
    source: &friction {edition: fht-cn, section: Starting and back-driving torque}
    examples:
      - {part: CSF-20-100-2UH, motor_torque_nm: 0.043, expect: {status: pass, value: 0.043}}
      - {part: CSF-20-100-2UH, motor_torque_nm: 0.042, expect: fail}
      - {part: SHF-20-100-2UH, motor_torque_nm: 0.3, expect: {status: fail, value: 0.32}}
      - {part: SHF-20-100-2SO, motor_torque_nm: 1, expect: review}

  - adds_to: motor.drive_torque
    source: {edition: fht-cn, section: Efficiency}
    examples:
      - {part: CSF-20-100-2UH, motor_torque_nm: 0.1, efficiency_pct: 50, duty: &light [{time_s: 1, speed_rpm: 10, torque_nm: 5}], expect: {status: pass, value: 0.1}}
      - {part: CSF-20-100-2UH, motor_torque_nm: 0.099, efficiency_pct: 50, duty: *light, expect: fail}
      - {part: CSF-20-100-2UH, motor_torque_nm: 0.05, duty: *light, expect: review}

  - adds_to: motor.torque_limit
    source: {edition: fht-cn, section: Rating tables}
    examples:
      - {part: CSF-25-100-2UH, motor_torque_nm: 1.57, expect: {status: pass, value: 157, limit: 157}}
      - {part: CSF-25-100-2UH, motor_torque_nm: 1.58, expect: note}
      - {part: CSF-25-100-2UH, expect: none}

  - adds_to: wave.self_lock
    source: *friction
    examples:
      - {part: CSF-20-100-2UH, holds_load: true, duty: [{time_s: 1, speed_rpm: 10, torque_nm: 5.1}], expect: review}
      - {part: CSF-20-100-2UH, holds_load: true, duty: [{time_s: 1, speed_rpm: 10, torque_nm: 5.2}], expect: {status: fail, limit: 5.1}}
      - {part: CSF-20-100-2UH, holds_load: false, duty: *light, expect: none}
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

  - adds_to: motor.inertia
    source: *dimensions
    examples:
      - {part: CSF-20-100-2UH, load_inertia_kgm2: 2, expect: {status: note, value: 2.193}}
      - {part: CSF-20-100-2UH, expect: none}
