# What a column means, where its name does not say. `gearproof catalog new` passes this on.
form: the series
stages: the number of gear stages
rated_nm: the output torque that may last
acceleration_nm: the output torque allowed at every start and stop
emergency_nm: the output torque allowed in a few emergency stops
nominal_input_rpm: the highest mean input speed
max_input_rpm: the highest input speed, for a short time
speed_constant_rpm: the mean input speed up to which the rated torque holds in full. If the catalog never lowers it, the nominal speed
backlash_std_arcmin: the backlash of the standard class
backlash_low_arcmin: the backlash of the reduced class
bearing_type: SB for the standard output bearings, HB for reinforced ones
offset_mm: from the shoulder of the output shaft back to the point about which the moment is taken
max_moment_nm: the largest tilting moment about that point
life_constant_nm: C in the life in hours, 16666 / mean output rpm x (C / mean moment) ^ p
life_exponent: p in that formula
max_axial_to_radial: the mean axial force over the mean radial force, up to which that formula holds
plain_cycles_per_hour: the cycles an hour up to which the acceleration torque holds in full
max_cycles_per_hour: the most cycles an hour that the catalog has a factor for
max_cycle_factor: the factor on the peak torque at that rate
max_shock_count: the emergency stops allowed in the gearhead's life
max_speed_spell_s: how long the highest input speed may last
intermittent_run_min: a longer run than this is continuous duty
plain_ambient_c: the ambient up to which the nominal speed holds in full
