# What the reducer asks of the motor, and what a load does with the motor off. The catalog's figures are for 25 °C.
families: [flexwave]

quantities:
  has_mass: listed(bodies.inertia_kgcm2)
  outer_diameter_mm: bodies.outer_diameter_mm
  # The next faster column, as the catalog gives no interpolation.
  no_load_torque_nm: >-
    (no_load.at_500_rpm_cnm if peak_input_rpm <= 500 else no_load.at_1000_rpm_cnm if peak_input_rpm <= 1000
    else no_load.at_2000_rpm_cnm if peak_input_rpm <= 2000 else no_load.at_3500_rpm_cnm) / 100
  # An efficiency read at a higher load than the real one understates the losses, which are never below the no-load torque.
  least_drive_torque_nm: lossless_input_nm + no_load_torque_nm if listed(no_load.at_500_rpm_cnm) else lossless_input_nm
  maximum_torque_nm: ratings.maximum_torque_nm

rules:
  - adds_to: motor.starting_torque
    passed: The reducer starts at {value} Nm without load. This is a reference figure; allow for cold grease and your own seals and bearings.
    source: &friction
      - {edition: flexwave-cn, section: Starting and no-load torque}
      - {edition: flexwave-us, section: Starting and no-load torque}
      - {edition: flexwave-de, section: Starting and no-load torque}
    examples:
      - {part: WPU-50-100-CR, motor_torque_nm: 0.062, expect: {status: pass, value: 0.062}}
      - {part: WPU-50-100-CR, motor_torque_nm: 0.061, expect: fail}
      - {part: WPU-50-100-SRH, motor_torque_nm: 0.08, expect: {status: fail, value: 0.087}}
      - {part: WPC-50-100-CR, motor_torque_nm: 1, expect: review}

  - id: motor.no_load_torque
    title: No-load running torque
    require: no_load_torque_nm <= usable_motor_torque_nm
    optional: [motor_torque_nm]
    unit: Nm
    message: Without load the reducer takes {value} Nm at its top speed; the motor gives {limit} Nm.
    passed: Without load the reducer takes {value} Nm. This is an average; allow for cold grease and your own seals and bearings.
    doubt: The catalog gives no no-load torque for this form.
    remedy: Choose a stronger motor or a smaller size.
    also:
      - require: peak_input_rpm <= 3500
        otherwise: review
        message: The table of no-load torque ends at 3500 rpm, and the input reaches {peak_input_rpm} rpm.
        remedy: Ask the maker for the no-load torque at this speed.
    source: *friction
    examples:
      - {part: WPU-50-100-CR, motor_torque_nm: 0.092, duty: &light [{time_s: 1, speed_rpm: 10, torque_nm: 5}], expect: {status: pass, value: 0.092}}
      - {part: WPU-50-100-CR, motor_torque_nm: 0.092, duty: [{time_s: 1, speed_rpm: 10.1, torque_nm: 5}], expect: {status: fail, value: 0.12}}
      - {part: WPU-50-100-CR, motor_torque_nm: 1, duty: [{time_s: 1, speed_rpm: 36, torque_nm: 5}], expect: review}

  - adds_to: motor.drive_torque
    also:
      - require: least_drive_torque_nm <= usable_motor_torque_nm
        otherwise: review
        message: The peak load and the no-load torque at top speed come to {least_drive_torque_nm} Nm; the motor gives {limit} Nm.
        remedy: Choose a stronger motor. Efficiency falls steeply at a light load, so check that it was read for this one.
    source:
      - {edition: flexwave-cn, section: Efficiency}
      - {edition: flexwave-us, section: Efficiency}
      - {edition: flexwave-de, section: Efficiency}
    examples:
      # 5 Nm / 100 + 0.092 Nm without load = 0.142 Nm.
      - {part: WPU-50-100-CR, motor_torque_nm: 0.142, efficiency_pct: 50, duty: *light, expect: {status: pass, value: 0.1}}
      - {part: WPU-50-100-CR, motor_torque_nm: 0.141, efficiency_pct: 50, duty: *light, expect: review}
      - {part: WPU-50-100-CR, motor_torque_nm: 0.099, efficiency_pct: 50, duty: *light, expect: fail}
      - {part: WPU-50-100-CR, motor_torque_nm: 0.05, duty: *light, expect: review}
      - {part: WPU-50-100-CR, motor_torque_nm: 0.049, duty: *light, expect: fail}

  - adds_to: motor.torque_limit
    source:
      - {edition: flexwave-cn, section: Reducer specifications}
      - {edition: flexwave-us, section: Reducer specifications}
      - {edition: flexwave-de, section: Reducer specifications}
    examples:
      - {part: WPU-50-100-CR, motor_torque_nm: 1.07, expect: {status: pass, value: 107, limit: 107}}
      - {part: WPU-50-100-CR, motor_torque_nm: 1.08, expect: note}
      - {part: WPU-50-100-CR, expect: none}

  - adds_to: wave.self_lock
    source: *friction
    examples:
      - {part: WPU-50-100-CR, holds_load: true, duty: [{time_s: 1, speed_rpm: 10, torque_nm: 4.2}], expect: review}
      - {part: WPU-50-100-CR, holds_load: true, duty: [{time_s: 1, speed_rpm: 10, torque_nm: 4.3}], expect: {status: fail, limit: 4.2}}
      - {part: WPU-50-100-SRH, holds_load: true, brake: false, duty: [{time_s: 1, speed_rpm: 10, torque_nm: 9.3}], expect: {status: fail, limit: 9.2}}
      - {part: WPU-50-100-CR, holds_load: false, duty: *light, expect: none}
      - {part: WPU-50-100-CR, holds_load: true, brake: true, duty: *light, expect: pass}
      - {part: WPU-50-100-CR, brake: true, duty: *light, expect: none}

  - id: wave.mass
    title: Weight, inertia and diameter
    when: {has_mass: true}
    always: note
    message: The reducer weighs {weight_kg} kg, is {outer_diameter_mm} mm across and has {inertia_kgcm2} kg·cm² at its input.
    remedy: Count the weight in the load of the axes that carry it, and the inertia in the motor's.
    source: &dimensions
      - {edition: flexwave-cn, section: Dimensions table}
      - {edition: flexwave-us, section: Dimensions table}
      - {edition: flexwave-de, section: Dimensions table}
    examples:
      - {part: WPU-50-100-CR, expect: note}
      - {part: WPG-50-100-CR, expect: none}
      - {part: WPU-50-100-CD, edition: flexwave-de, expect: none}

  - adds_to: motor.inertia
    source: *dimensions
    examples:
      - {part: WPU-50-100-CR, load_inertia_kgm2: 2, expect: {status: note, value: 2.19}}
      - {part: WPU-50-100-CR, expect: none}
      - {part: WPG-50-100-CR, load_inertia_kgm2: 2, expect: {status: note, value: 2}}
      - {part: WPG-50-100-CR, expect: none}
