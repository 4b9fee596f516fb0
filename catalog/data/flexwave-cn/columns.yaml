# What a column means, where its name does not say. `gearproof catalog new` passes this on.
form: the design, which has its own bearing, bolts and dimensions
gear_type: the gear inside, which has its own ratings. A and B2 have a cam that can be bored, D a flat one, and a gearhead a motor adapter
style: the shape of the flex gear, and whether the part is a component set or a unit with a main bearing
shaft_class: a gearhead's row in motor_shafts.csv, or none
nominal_torque_nm: the torque that the base life holds for, and the highest average torque
maximum_torque_nm: the torque allowed at every start and stop
emergency_torque_nm: the torque allowed in an emergency stop
average_rpm: the highest mean input speed
maximum_rpm: the highest input speed
base_life_h: the life at the nominal torque and the rated input speed
pitch_diameter_m: the pitch circle of the rollers, in metres
offset_m: from the output face to the middle of the rollers, in metres
joint: output_flange, internal_gear or flex_gear
bolt_joints.torque_nm: the torque that the joint transmits with these bolts
input_cnm: the starting torque at the input
output_nm: the torque at the output that drives the gear backwards
t1_nm: the torque at which the spring rate changes from k1 to k2
t2_nm: the torque at which it changes from k2 to k3
