# The P series, which grew out of PRO(A).
format: 1
name: p
abstract: true
extends: pro-a

max_voltage_limit: 350
moving_threshold: 20
position_d_gain: 0
voltage_limit_max: 350

features:
  control_table_backup: {min_firmware: 12}
  fast_read: {min_firmware: 12}

registers:
  protocol_type: {address: 13, size: 1, initial: 2, min: 2, max: 10}
  pwm_limit: {unit: 0.0498 %}
  startup_configuration: {address: 60, size: 1, initial: 0, max: 3}
  shutdown: {max: 63}
  position_i_gain: {initial: 0}
  feedforward_2nd_gain: {initial: 0}
  feedforward_1st_gain: {initial: 0}
  bus_watchdog: {initial: 0}
  goal_pwm: {unit: 0.0498 %}
  present_pwm: {unit: 0.0498 %}
  backup_ready: {address: 878, size: 1, access: R, max: 1}
