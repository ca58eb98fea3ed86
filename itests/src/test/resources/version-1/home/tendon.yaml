format: 1
node: arm
publish_rate: 25
bind: 127.0.0.1
host_names: [arm.local]
homeassistant: false
buses:
  main: {sim: "1=H54-200-S500-R,2=XM430-W350", baud: auto, rate: 50}
servos:
  shoulder: {bus: main, id: 1, reverse: true, offset_deg: 10, min_deg: -90, max_deg: 90, max_velocity_rpm: 10}
  wrist: {id: 2}
safety: {on_exit: hold}
