# Dynamixel PRO with the original firmware.
format: 1
name: pro
abstract: true

min_voltage_limit: 150
max_voltage_limit: 400
temperature_limit: 80
operating_modes: [current, velocity, position, extended_position]
baud_rate: 1
nominal_volts: 24
external_ports: 4
moving_threshold: 50
shutdown: 58
velocity_limit_max: 2147483647
acceleration_limit_max: 2147483647
moving_threshold_max: 2147483647
position_limit_min: -2147483648
position_limit_max: 2147483647
voltage_limit_min: 0
voltage_limit_max: 400

ram_start: 562
baud_rates: [9600, 57600, 115200, 1000000, 2000000, 3000000, 4000000, 4500000, 10500000]
current_cap_modes: [velocity, position, extended_position]
faults: [voltage, hall_sensor, overheating, encoder, electrical_shock, overload]
roles:
  goal_current: goal_torque
  current_limit: torque_limit
  speed_cap: goal_velocity
  acceleration: goal_acceleration
features:
  zero_current_cap_is_limit: true
  goal_velocity_caps_position: true
indirect:
  - {count: 256, address: 49, data: 634, min: 562, max: 949}

registers:
  model_number: {address: 0, size: 2, access: R}
  model_information: {address: 2, size: 4, access: R}
  firmware_version: {address: 6, size: 1, access: R}
  id: {address: 7, size: 1, initial: 1, max: 252}
  baud_rate: {address: 8, size: 1}
  return_delay_time: {address: 9, size: 1, initial: 250, max: 254, unit: 2 us}
  operating_mode: {address: 11, size: 1, initial: 3}
  homing_offset: {address: 13, size: 4, signed: true, initial: 0, unit: pulse}
  moving_threshold: {address: 17, size: 4, unit: velocity}
  temperature_limit: {address: 21, size: 1, max: 100, unit: degC}
  max_voltage_limit: {address: 22, size: 2, unit: 0.1 V}
  min_voltage_limit: {address: 24, size: 2, unit: 0.1 V}
  acceleration_limit: {address: 26, size: 4, unit: acceleration}
  torque_limit: {address: 30, size: 2, unit: current}
  velocity_limit: {address: 32, size: 4, unit: velocity}
  max_position_limit: {address: 36, size: 4, signed: true, unit: pulse}
  min_position_limit: {address: 40, size: 4, signed: true, unit: pulse}
  external_port_mode_1: {address: 44, size: 1, initial: 0, max: 3, min_external_ports: 1}
  external_port_mode_2: {address: 45, size: 1, initial: 0, max: 3, min_external_ports: 2}
  external_port_mode_3: {address: 46, size: 1, initial: 0, max: 3, min_external_ports: 3}
  external_port_mode_4: {address: 47, size: 1, initial: 0, max: 3, min_external_ports: 4}
  shutdown: {address: 48, size: 1}
  torque_enable: {address: 562, size: 1, initial: 0, max: 1}
  led_red: {address: 563, size: 1, initial: 0}
  led_green: {address: 564, size: 1, initial: 0}
  led_blue: {address: 565, size: 1, initial: 0}
  velocity_i_gain: {address: 586, size: 2, max: 32767}
  velocity_p_gain: {address: 588, size: 2, max: 32767}
  position_p_gain: {address: 594, size: 2, max: 32767}
  goal_position: {address: 596, size: 4, signed: true, min: min_position_limit, max: max_position_limit, unit: pulse}
  goal_velocity: {address: 600, size: 4, signed: true, initial: 0, min: -velocity_limit, max: velocity_limit, unit: velocity}
  goal_torque: {address: 604, size: 2, signed: true, initial: 0, min: -torque_limit, max: torque_limit, unit: current}
  goal_acceleration: {address: 606, size: 4, initial: 0, max: acceleration_limit, unit: acceleration}
  moving: {address: 610, size: 1, access: R, max: 1}
  present_position: {address: 611, size: 4, signed: true, access: R, unit: pulse}
  present_velocity: {address: 615, size: 4, signed: true, access: R, unit: velocity}
  present_current: {address: 621, size: 2, signed: true, access: R, unit: current}
  present_input_voltage: {address: 623, size: 2, access: R, unit: 0.1 V}
  present_temperature: {address: 625, size: 1, access: R, unit: degC}
  external_port_data_1: {address: 626, size: 2, initial: 0, max: 4095, min_external_ports: 1}
  external_port_data_2: {address: 628, size: 2, initial: 0, max: 4095, min_external_ports: 2}
  external_port_data_3: {address: 630, size: 2, initial: 0, max: 4095, min_external_ports: 3}
  external_port_data_4: {address: 632, size: 2, initial: 0, max: 4095, min_external_ports: 4}
  registered_instruction: {address: 890, size: 1, access: R, initial: 0, max: 1}
  status_return_level: {address: 891, size: 1, initial: 2, max: 2}
  hardware_error_status: {address: 892, size: 1, access: R, initial: 0}
