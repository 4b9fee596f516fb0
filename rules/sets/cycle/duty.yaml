# What every maker derives from a duty cycle in the same way.
families: [cycle]

quantities:
  average_torque_nm: revolution_mean(duty.torque_nm, 3)
  peak_torque_nm: peak(duty.torque_nm)
  average_output_rpm: time_mean(duty.speed_rpm)
  peak_output_rpm: peak(duty.speed_rpm)
  average_input_rpm: average_output_rpm * reduction
  peak_input_rpm: peak_output_rpm * reduction
  shock_input_rpm: shock_speed_rpm * reduction if given(shock_speed_rpm) else 0
  peak_radial_n: peak(duty.radial_n)
  peak_axial_n: peak(duty.axial_n)
  peak_duty_moment_nm: peak(duty.moment_nm)
  has_bearing_force: peak_radial_n > 0 or peak_axial_n > 0
  has_bearing_load: has_bearing_force or peak_duty_moment_nm > 0
  needed_motor_torque_nm: peak_torque_nm / reduction * (100 / efficiency_pct if given(efficiency_pct) else 1)
  # Friction helps the brake, and so adds to the torque of a stop.
  back_efficiency: efficiency_pct / 100 if given(efficiency_pct) else 1
  # The worst of a stated shock and a stop on the brake.
  worst_shock_nm: max(shock_torque_nm if given(shock_torque_nm) else 0, braking_torque_nm if stop_is_derived else 0)
  # A shock within the torque allowed at every start needs no shock rating.
  shock_is_ordinary: given(shock_torque_nm) and shock_torque_nm <= start_stop_torque_nm
  allowed_shock_nm: start_stop_torque_nm if not known(emergency_torque_nm) and shock_is_ordinary else emergency_torque_nm
