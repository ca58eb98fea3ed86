format: 1
name: ACME-54F
model_number: 60003
extends: H54-200-S500-R
source: the maker's data sheet
min_firmware: 10
pulses_per_rev: 100000
min_position_limit: -50000
max_position_limit: 50000
shutdown: 62
operating_modes: [position, velocity]
current_cap_modes: [position]
baud_rates: [9600, 57600, 115200, 1000000]
roles: {led: led_red}
features: {fast_read: {min_firmware: 45}}
registers:
  fan_speed: {address: 566, size: 2, max: 300, unit: 10 rpm, min_firmware: 12}
  led_blue: none
