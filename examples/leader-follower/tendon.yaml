# Two arms of two joints: you guide the small, limp one, and the other copies it. Try it without hardware:
#   tendon run --home examples/leader-follower --sim 1-2=XL330-M288,3-4=XM430-W350
#   tendon set follower torque=on
#   tendon call start_controller name=teleop
buses:
  main: {serial: /dev/ttyUSB0}
servos:
  leader_shoulder: {bus: main, id: 1}
  leader_elbow: {bus: main, id: 2}
  # The node enforces these limits, whatever the leader does.
  follower_shoulder: {bus: main, id: 3, min_deg: -90, max_deg: 90, max_velocity_rpm: 20}
  follower_elbow: {bus: main, id: 4, min_deg: -120, max_deg: 120, max_velocity_rpm: 20}
groups:
  leader: [leader_shoulder, leader_elbow]
  follower: [follower_shoulder, follower_elbow]
controllers:
  teleop: {type: follow, joints: {follower: leader}}
