# What both makers derive from a duty cycle in the same way.
families: [flexwave, fht]

quantities:
  reduction: ratio + 1 if default(output_member, "flex_gear") == "internal_gear" else ratio
  average_torque_nm: revolution_mean(duty.torque_nm, 3)
  peak_torque_nm: peak(duty.torque_nm)
  average_output_rpm: time_mean(duty.speed_rpm)
  peak_output_rpm: peak(duty.speed_rpm)
  average_input_rpm: average_output_rpm * reduction
  peak_input_rpm: peak_output_rpm * reduction
  joint_torque_nm: max(peak_torque_nm, shock_torque_nm) if given(shock_torque_nm) else peak_torque_nm
  peak_radial_n: peak(duty.radial_n)
  peak_axial_n: peak(duty.axial_n)
  average_radial_n: revolution_mean(duty.radial_n, 10 / 3)
  average_axial_n: revolution_mean(duty.axial_n, 10 / 3)
  has_bearing_load: peak_radial_n > 0 or peak_axial_n > 0
