# XL330 and XC330.
format: 1
name: x330
abstract: true
extends: x

ma_per_current_unit: 1
temperature_limit: 70
operating_modes: [current, velocity, position, extended_position, current_based_position, pwm]
external_ports: 0
moving_threshold: 10
velocity_limit_max: 2047
drive_mode_max: 13

baud_rates: [9600, 57600, 115200, 1000000, 2000000, 3000000, 4000000]
features:
  control_table_backup: {min_firmware: 46}
  fast_read: {min_firmware: 46}
indirect:
  - {count: 20, address: 168, data: 208, min: 64, max: 227, max_firmware: 52}
  - {count: 28, address: 168, data: 224, min: 64, max: 251, min_firmware: 53}

registers:
  protocol_type: {min: 2, max: 22}
  current_limit: {address: 38, size: 2, unit: current}
  startup_configuration: {min_firmware: 46}
  pwm_slope: {address: 62, size: 1, min: 1, unit: pwm_slope}
  goal_current: {address: 102, size: 2, signed: true, min: -current_limit, max: current_limit, unit: current}
  present_current: {address: 126, size: 2, signed: true, access: R, unit: current}
  backup_ready: {min_firmware: 46}
