# What a column means, where its name does not say. `gearproof catalog new` passes this on.
form: the series with its design, which has its own bearing, bolts and dimensions
series: the gear inside. CS is a cup and SH a hat; G is for high torque, F standard and D flat
style: the shape of the flex gear, and whether the part is a component set or a unit with a main bearing
input_member: a cam with an Oldham coupling, a cam with a fixed bore, or a shaft in bearings of its own
has_form: true, unless the row stands for a number that is written without its form
rated_torque_nm: the torque that the base life holds for
peak_torque_nm: the torque allowed at every start and stop
average_torque_nm: the highest average torque
shock_torque_nm: the torque allowed for a moment
lubricant: the row `standard` is the one used when a line names none
confirmed_minimum_c: the lowest ambient that needs no word from the maker. If the catalog has one range, the same as minimum_c
confirmed_maximum_c: the highest such ambient
rated_load_min: how long a hollow unit may run on at the rated load and speed
pitch_diameter_m: of the main bearing's rollers, in metres
offset_m: in metres, from the output face to the middle of the main bearing
dynamic_rating_kgf: the same rating in kgf, if it is printed. It serves only to find slips
bolt_joints.torque_nm: what the bolts of this joint transmit
input_cnm: the torque that starts the input turning
output_nm: the back-driving torque
