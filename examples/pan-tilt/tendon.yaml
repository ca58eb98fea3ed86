# A camera head of two servos. Try it without hardware:
#   tendon run --home examples/pan-tilt --sim 1-2=XM430-W350
buses:
  main: {serial: /dev/ttyUSB0}
servos:
  pan: {bus: main, id: 1, min_deg: -120, max_deg: 120, max_velocity_rpm: 30}
  tilt: {bus: main, id: 2, reverse: true, min_deg: -30, max_deg: 60, max_velocity_rpm: 20}
