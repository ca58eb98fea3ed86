<?xml version="1.0"?>
<!-- A Manipulator-H, by ROBOTIS's published dimensions, in metres and radians. With every joint at 0
     the upper arm stands upright and the forearm points along x. The gripper is made up. -->
<robot name="arm">
  <link name="base_link"/>
  <link name="shoulder"/>
  <link name="upper_arm"/>
  <link name="elbow"/>
  <link name="forearm"/>
  <link name="wrist"/>
  <link name="end_link"/>
  <link name="left_finger"/>
  <link name="right_finger"/>

  <joint name="joint1" type="revolute">
    <parent link="base_link"/>
    <child link="shoulder"/>
    <origin xyz="0 0 0.126"/>
    <axis xyz="0 0 1"/>
    <limit lower="-1.570796327" upper="1.570796327" velocity="3.4" effort="44.7"/>
  </joint>

  <joint name="joint2" type="revolute">
    <parent link="shoulder"/>
    <child link="upper_arm"/>
    <origin xyz="0 0.069 0.033"/>
    <axis xyz="0 1 0"/>
    <limit lower="-1.570796327" upper="1.570796327" velocity="3.4" effort="44.7"/>
  </joint>

  <joint name="joint3" type="revolute">
    <parent link="upper_arm"/>
    <child link="elbow"/>
    <origin xyz="0.03 -0.0115 0.264"/>
    <axis xyz="0 1 0"/>
    <limit lower="-1.570796327" upper="1.570796327" velocity="3.4" effort="25.3"/>
  </joint>

  <joint name="joint4" type="revolute">
    <parent link="elbow"/>
    <child link="forearm"/>
    <origin xyz="0.195 -0.0575 0.03"/>
    <axis xyz="1 0 0"/>
    <limit lower="-1.570796327" upper="1.570796327" velocity="3.4" effort="25.3"/>
  </joint>

  <joint name="joint5" type="revolute">
    <parent link="forearm"/>
    <child link="wrist"/>
    <origin xyz="0.063 0.045 0"/>
    <axis xyz="0 1 0"/>
    <limit lower="-1.570796327" upper="1.570796327" velocity="3.4" effort="5.1"/>
  </joint>

  <joint name="joint6" type="revolute">
    <parent link="wrist"/>
    <child link="end_link"/>
    <origin xyz="0.123 -0.045 0"/>
    <axis xyz="1 0 0"/>
    <limit lower="-1.570796327" upper="1.570796327" velocity="3.4" effort="5.1"/>
  </joint>

  <!-- One servo moves both fingers. Its position is each finger's distance from the middle. -->
  <joint name="gripper" type="prismatic">
    <parent link="end_link"/>
    <child link="left_finger"/>
    <origin xyz="0.04 0 0"/>
    <axis xyz="0 1 0"/>
    <limit lower="0" upper="0.03" velocity="0.06" effort="40"/>
  </joint>

  <joint name="gripper_mirror" type="prismatic">
    <parent link="end_link"/>
    <child link="right_finger"/>
    <origin xyz="0.04 0 0"/>
    <axis xyz="0 1 0"/>
    <limit lower="-0.03" upper="0" velocity="0.06" effort="40"/>
    <mimic joint="gripper" multiplier="-1"/>
  </joint>
</robot>
