# What a column means, where its name does not say. `gearproof catalog new` passes this on.
form: B has the worm below, W above and K a vertical output; AO at the start means a hollow output shaft
size: the centre distance in mm
ratio: the nominal ratio
drive: a free input shaft, or the maker's motor with or without a brake
speed_rpm: the input speed. The rules look for rows at 100, 300, 600, 900, 1200, 1500 and 1800
ratings.power_kw: the rated input power
ratings.torque_nm: the rated output torque at a service factor of 1
forced_cooling: true if the unit needs forced cooling at this speed
load_kn: the overhung load allowed at the middle of the output shaft's end
bearing_distance_mm: from the middle of the output shaft's end to its nearer bearing
daily_hours: the upper end of a band of hours a day. The rules look for the bands of this catalog
operation: how the unit is run
overpowers: true if the motor can give more than the gear's rating
option: true if the motor is not the standard one
