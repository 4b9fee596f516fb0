# What every maker derives from a duty cycle in the same way.
families: [cycle]

defaults:
  reduction: ratio

quantities:
  average_torque_nm: revolution_mean(duty.torque_nm, 3)
  peak_torque_nm: peak(duty.torque_nm)
  average_output_rpm: time_mean(duty.speed_rpm)
  peak_output_rpm: peak(duty.speed_rpm)
  average_input_rpm: average_output_rpm * reduction
  peak_input_rpm: peak_output_rpm * reduction
  peak_radial_n: peak(duty.radial_n)
  peak_axial_n: peak(duty.axial_n)
  peak_duty_moment_nm: peak(duty.moment_nm)
  has_bearing_force: peak_radial_n > 0 or peak_axial_n > 0
  has_bearing_load: has_bearing_force or peak_duty_moment_nm > 0
