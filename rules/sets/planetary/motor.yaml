# The most that the motor can give is in planetary.peak_torque. This is the least that it must.
families: [planetary]

rules:
  - id: planetary.motor
    title: Motor against the load
    # Without losses, since they help where the peak is in braking.
    require: peak_torque_nm / ratio <= motor_torque_nm
    optional: [motor_torque_nm]
    unit: Nm
    limiting: false
    message: The duty's peak torque of {peak_torque_nm} Nm needs at least {value} Nm at the input, and motor_torque_nm is {limit} Nm.
    remedy: Give the motor's peak torque and not its rated one, or choose a stronger motor or a higher ratio.
    source: {edition: Gearproof, section: Motor and brake}
    examples:
      - &driven {part: TQ-090-10, motor_torque_nm: 12, duty: [{time_s: 1, speed_rpm: 50, torque_nm: 120}], expect: {status: pass, value: 12}}
      - {<<: *driven, motor_torque_nm: 11.9, expect: fail}
      - {part: TQ-090-10, expect: not_checked}
