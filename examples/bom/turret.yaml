# The duty cycle comes from the drive's log, which was taken at the motor.
machine: LB-40
lines:
  - id: turret
    part: WPU-50-100-CR
    trace: {file: turret-log.csv, time: time, speed: motor speed, torque: motor torque, side: motor}
    required_life_h: 12000
    ambient_c: 86 °F
    mounting: horizontal
    # The turret presses against a stop at rest, which ends with the motor off.
    holds_load: false
