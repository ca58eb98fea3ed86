/**
 * What the node sends. `Snapshots.java` and the operations make it.
 *
 * @typedef {object} State
 * @property {number} time_ms
 * @property {number} [position_deg]
 * @property {number} [position_mm]
 * @property {number} position_raw
 * @property {number} [velocity_rpm]
 * @property {number} [velocity_mm_s]
 * @property {number} [current_a]
 * @property {number} [voltage_v]
 * @property {number} [temperature_c]
 * @property {boolean} torque
 * @property {string} [mode]
 * @property {boolean} [moving]
 * @property {string[]} errors
 *
 * @typedef {object} Joint In degrees and rpm, or in mm and mm/s if it is linear.
 * @property {boolean} linear
 * @property {number} travel_per_rev in one turn of the servo
 * @property {number} digits the decimals that its positions and speeds are worth
 * @property {?string} shadows the joint that it is a further motor of
 * @property {boolean} reverse
 * @property {number} offset
 * @property {?number} min
 * @property {?number} max
 * @property {?number} max_velocity
 *
 * @typedef {object} Servo
 * @property {string} name
 * @property {string} bus
 * @property {number} id
 * @property {?string} model
 * @property {number} model_number
 * @property {number} firmware
 * @property {boolean} online
 * @property {boolean} ready
 * @property {?string} reason
 * @property {Joint} joint
 * @property {Record<string, number>} counters
 * @property {?State} state
 *
 * @typedef {object} Bus
 * @property {string} name
 * @property {string} state
 * @property {?string} reason
 * @property {?number} baud
 * @property {number} rate_hz
 * @property {Record<string, number>} counters
 *
 * @typedef {object} Status
 * @property {string} node
 * @property {string[]} away
 * @property {?{stopped: boolean, reason: ?string, unconfirmed: string[]}} safety
 * @property {Bus[]} buses
 * @property {Servo[]} servos
 * @property {string[]} operations
 * @property {{type: string, servo: ?string, message: string, time_ms: number}[]} events
 * @property {Record<string, {fraction?: number, message?: string}>} progress
 *
 * @typedef {object} Update
 * @property {number} time_ms
 * @property {{servos: Record<string, State>}[]} frames
 * @property {Status} [status]
 *
 * @typedef {object} Register
 * @property {string} name
 * @property {number} address
 * @property {string} access
 * @property {string} area
 * @property {boolean} signed
 * @property {number | string | null} min
 * @property {number | string | null} max
 * @property {number} scale
 * @property {string} unit
 *
 * @typedef {object} Model
 * @property {Register[]} registers
 * @property {Record<string, string>} roles
 * @property {Record<string, number>} modes
 * @property {string[]} current_cap_modes
 * @property {number[]} baud_rates
 * @property {number} pulses_per_rev
 * @property {number} center_position
 * @property {number} extended_position_limit
 * @property {number} rpm_per_unit
 * @property {number} rpm_s_per_unit
 * @property {?number} amperes_per_unit
 *
 * @typedef {import("/vendor/preact/preact.module.js").ComponentChildren} Children
 */
export {};
