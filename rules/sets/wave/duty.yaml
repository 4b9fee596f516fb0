# What the makers of strain wave gears derive from a duty cycle in the same way.
families: [wave]

quantities:
  reduction: ratio + 1 if default(output_member, "flex_gear") == "internal_gear" else ratio
  joint_torque_nm: max(peak_torque_nm, worst_shock_nm) if given(shock_torque_nm) or stop_is_derived else peak_torque_nm
  average_radial_n: revolution_mean(duty.radial_n, 10 / 3)
  average_axial_n: revolution_mean(duty.axial_n, 10 / 3)
  average_duty_moment_nm: revolution_mean(duty.moment_nm, 10 / 3)
