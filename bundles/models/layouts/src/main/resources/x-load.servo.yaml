# X430 servos that estimate load and do not measure current.
format: 1
name: x-load
abstract: true
extends: x

min_voltage_limit: 60
operating_modes: [velocity, position, extended_position, pwm]
external_ports: 0
shutdown: 52
velocity_p_gain: 100
velocity_limit_max: 1023
voltage_limit_min: 60
drive_mode_max: 13

registers:
  protocol_type: {min: 1, max: 2}
  startup_configuration: {min_firmware: 45}
  present_load: {address: 126, size: 2, signed: true, access: R, min: -1000, max: 1000, unit: 0.1 %}
  backup_ready: {min_firmware: 45}
