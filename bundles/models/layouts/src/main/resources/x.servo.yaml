# What the three layouts of the X series share.
format: 1
name: x
abstract: true

pulses_per_rev: 4096
min_position_limit: 0
max_position_limit: 4095
rpm_per_velocity_unit: 0.229
rev_per_min2_per_acceleration_unit: 214.577
baud_rate: 1
moving_threshold_max: 1023
position_limit_min: 0
position_limit_max: 4095

ram_start: 64
center_position: 2048
extended_position_limit: 1048575
homing_offset_limit_deg: 90
baud_rates: [9600, 57600, 115200, 1000000, 2000000, 3000000, 4000000, 4500000]
current_cap_modes: [current_based_position]
# No X servo sets bit 1, and no X330 bit 3; descriptors that extend them may.
faults: [voltage, hall_sensor, overheating, encoder, electrical_shock, overload]
time_profile_mask: 4
torque_by_goal_mask: 8
profile_time_max_ms: 32737
roles:
  speed_cap: profile_velocity
  acceleration: profile_acceleration
features:
  control_table_backup: {min_firmware: 45}
  fast_read: {min_firmware: 45}
  clear_turns: {min_firmware: 42}
  mode_change_resets_goals: true
indirect:
  - {count: 28, address: 168, data: 224, min: 64, max: 661}
  - {count: 28, address: 578, data: 634, min: 64, max: 661}

registers:
  model_number: {address: 0, size: 2, access: R}
  model_information: {address: 2, size: 4, access: R}
  firmware_version: {address: 6, size: 1, access: R}
  id: {address: 7, size: 1, initial: 1, max: 252}
  baud_rate: {address: 8, size: 1}
  return_delay_time: {address: 9, size: 1, initial: 250, max: 254, unit: 2 us}
  drive_mode: {address: 10, size: 1, initial: 0}
  operating_mode: {address: 11, size: 1, initial: 3}
  secondary_id: {address: 12, size: 1, initial: 255}
  protocol_type: {address: 13, size: 1, initial: 2}
  homing_offset: {address: 20, size: 4, signed: true, initial: 0, min: -1044479, max: 1044479, unit: pulse}
  moving_threshold: {address: 24, size: 4, unit: velocity}
  temperature_limit: {address: 31, size: 1, max: 100, unit: degC}
  max_voltage_limit: {address: 32, size: 2, unit: 0.1 V}
  min_voltage_limit: {address: 34, size: 2, unit: 0.1 V}
  pwm_limit: {address: 36, size: 2, initial: 885, max: 885, unit: 0.113 %}
  velocity_limit: {address: 44, size: 4, unit: velocity}
  max_position_limit: {address: 48, size: 4, unit: pulse}
  min_position_limit: {address: 52, size: 4, unit: pulse}
  startup_configuration: {address: 60, size: 1, initial: 0, max: 3}
  shutdown: {address: 63, size: 1}
  torque_enable: {address: 64, size: 1, initial: 0, max: 1}
  led: {address: 65, size: 1, initial: 0, max: 1}
  status_return_level: {address: 68, size: 1, initial: 2, max: 2}
  registered_instruction: {address: 69, size: 1, access: R, initial: 0, max: 1}
  hardware_error_status: {address: 70, size: 1, access: R, initial: 0}
  velocity_i_gain: {address: 76, size: 2, max: 16383}
  velocity_p_gain: {address: 78, size: 2, max: 16383}
  position_d_gain: {address: 80, size: 2, max: 16383}
  position_i_gain: {address: 82, size: 2, initial: 0, max: 16383}
  position_p_gain: {address: 84, size: 2, max: 16383}
  feedforward_2nd_gain: {address: 88, size: 2, initial: 0, max: 16383}
  feedforward_1st_gain: {address: 90, size: 2, initial: 0, max: 16383}
  bus_watchdog: {address: 98, size: 1, signed: true, initial: 0, min: 0, unit: 20 ms, min_firmware: 38}
  goal_pwm: {address: 100, size: 2, signed: true, min: -pwm_limit, max: pwm_limit, unit: 0.113 %}
  goal_velocity: {address: 104, size: 4, signed: true, min: -velocity_limit, max: velocity_limit, unit: velocity}
  profile_acceleration: {address: 108, size: 4, initial: 0, max: 32767, unit: acceleration}
  profile_velocity: {address: 112, size: 4, initial: 0, max: 32767, unit: velocity}
  goal_position: {address: 116, size: 4, signed: true, min: min_position_limit, max: max_position_limit, unit: pulse}
  realtime_tick: {address: 120, size: 2, access: R, max: 32767, unit: 1 ms}
  moving: {address: 122, size: 1, access: R, initial: 0, max: 1}
  moving_status: {address: 123, size: 1, access: R, initial: 0}
  present_pwm: {address: 124, size: 2, signed: true, access: R, unit: 0.113 %}
  present_velocity: {address: 128, size: 4, signed: true, access: R, unit: velocity}
  present_position: {address: 132, size: 4, signed: true, access: R, unit: pulse}
  velocity_trajectory: {address: 136, size: 4, signed: true, access: R, unit: velocity}
  position_trajectory: {address: 140, size: 4, signed: true, access: R, unit: pulse}
  present_input_voltage: {address: 144, size: 2, access: R, unit: 0.1 V}
  present_temperature: {address: 146, size: 1, access: R, unit: degC}
  backup_ready: {address: 147, size: 1, access: R, max: 1}
