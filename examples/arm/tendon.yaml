# A simulated Manipulator-H with a gripper. `tendon demo --arm` runs this folder.
#
# For a real arm, copy the folder, put `serial: /dev/ttyUSB0` in place of `sim`, and set each
# offset_deg so that all joints read 0 with the upper arm upright and the forearm level.
buses:
  main:
    sim: 1-2=H54-200-S500-R,3-4=H54-100-S500-R,5-6=H42-20-S300-R,7=XM430-W350
    baud: 1000000

# The limits are those of arm.urdf, whose joints have the same names.
servos:
  joint1: {id: 1, model: H54-200-S500-R}
  joint2: {id: 2, model: H54-200-S500-R}
  joint3: {id: 3, model: H54-100-S500-R}
  joint4: {id: 4, model: H54-100-S500-R}
  joint5: {id: 5, model: H42-20-S300-R}
  joint6: {id: 6, model: H42-20-S300-R}
  gripper: {id: 7, model: XM430-W350, mm_per_rev: 80}

robot: {urdf: arm.urdf, tool: end_link}

groups:
  arm: [joint1, joint2, joint3, joint4, joint5, joint6]

# Degrees, and millimetres for the gripper.
poses:
  home: {arm: 0}
  ready: {joint1: 0, joint2: 10, joint3: 15, joint4: 0, joint5: 65, joint6: 0}    # the tool points down
  rest: {joint1: 0, joint2: -60, joint3: 75, joint4: 0, joint5: 30, joint6: 0, gripper: 5}
  open: {gripper: 25}
  closed: {gripper: 8}
