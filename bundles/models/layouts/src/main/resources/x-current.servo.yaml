# X430 and X540 servos that measure current.
format: 1
name: x-current
abstract: true
extends: x

temperature_limit: 80
operating_modes: [current, velocity, position, extended_position, current_based_position, pwm]
moving_threshold: 10
shutdown: 52
velocity_i_gain: 1920
velocity_p_gain: 100
position_d_gain: 0
velocity_limit_max: 1023

registers:
  protocol_type: {min: 1, max: 2}
  current_limit: {address: 38, size: 2, unit: current}
  external_port_mode_1: {address: 56, size: 1, initial: 3, max: 3, min_external_ports: 1}
  external_port_mode_2: {address: 57, size: 1, initial: 3, max: 3, min_external_ports: 2}
  external_port_mode_3: {address: 58, size: 1, initial: 3, max: 3, min_external_ports: 3}
  startup_configuration: {min_firmware: 45}
  goal_current: {address: 102, size: 2, signed: true, min: -current_limit, max: current_limit, unit: current}
  present_current: {address: 126, size: 2, signed: true, access: R, unit: current}
  backup_ready: {min_firmware: 45}
  external_port_data_1: {address: 152, size: 2, max: 4095, min_external_ports: 1}
  external_port_data_2: {address: 154, size: 2, max: 4095, min_external_ports: 2}
  external_port_data_3: {address: 156, size: 2, max: 4095, min_external_ports: 3}
