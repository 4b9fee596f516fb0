<?xml version="1.0"?>
<!-- An invented six-axis arm with a reach of 0.8 m. Each link has the inertia of a box of its size. -->
<robot name="arm6">
  <link name="base"/>

  <joint name="j1" type="revolute">
    <parent link="base"/> <child link="turret"/>
    <origin xyz="0 0 0.16"/> <axis xyz="0 0 1"/>
    <limit lower="-2.97" upper="2.97" effort="200" velocity="4"/>
  </joint>
  <link name="turret">
    <inertial>
      <origin xyz="0.01 0 0.08"/> <mass value="7.5"/>
      <inertia ixx="0.041" iyy="0.0453" izz="0.0362" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>

  <joint name="j2" type="revolute">
    <parent link="turret"/> <child link="upper_arm"/>
    <origin xyz="0.04 0 0.14"/> <axis xyz="0 1 0"/>
    <limit lower="-2.1" upper="2.1" effort="200" velocity="4"/>
  </joint>
  <link name="upper_arm">
    <inertial>
      <origin xyz="0 0 0.17"/> <mass value="5.2"/>
      <inertia ixx="0.0817" iyy="0.0808" izz="0.00958" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>

  <joint name="j3" type="revolute">
    <parent link="upper_arm"/> <child link="elbow"/>
    <origin xyz="0 0 0.38"/> <axis xyz="0 1 0"/>
    <limit lower="-2.6" upper="2.6" effort="200" velocity="4"/>
  </joint>
  <link name="elbow">
    <inertial>
      <origin xyz="0.03 0 0.02"/> <mass value="2.9"/>
      <inertia ixx="0.00483" iyy="0.0086" izz="0.0086" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>

  <joint name="j4" type="revolute">
    <parent link="elbow"/> <child link="forearm"/>
    <origin xyz="0.11 0 0.03"/> <axis xyz="1 0 0"/>
    <limit lower="-3.2" upper="3.2" effort="200" velocity="4"/>
  </joint>
  <link name="forearm">
    <inertial>
      <origin xyz="0.12 0 0"/> <mass value="1.9"/>
      <inertia ixx="0.00203" iyy="0.0109" izz="0.0109" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>

  <joint name="j5" type="revolute">
    <parent link="forearm"/> <child link="wrist"/>
    <origin xyz="0.25 0 0"/> <axis xyz="0 1 0"/>
    <limit lower="-2.1" upper="2.1" effort="200" velocity="4"/>
  </joint>
  <link name="wrist">
    <inertial>
      <origin xyz="0.025 0 0"/> <mass value="0.9"/>
      <inertia ixx="0.000735" iyy="0.000975" izz="0.000975" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>

  <joint name="j6" type="revolute">
    <parent link="wrist"/> <child link="flange"/>
    <origin xyz="0.07 0 0"/> <axis xyz="1 0 0"/>
    <limit lower="-6.2" upper="6.2" effort="200" velocity="4"/>
  </joint>
  <link name="flange">
    <inertial>
      <origin xyz="0.008 0 0"/> <mass value="0.25"/>
      <inertia ixx="0.00015" iyy="8.33e-05" izz="8.33e-05" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </link>

  <joint name="tool_mount" type="fixed">
    <parent link="flange"/> <child link="tool"/>
    <origin xyz="0.02 0 0"/>
  </joint>
  <link name="tool"/>
</robot>
