asyncapi: 3.0.0
info:
  title: Tendon
  version: 0.1.0
  description: >-
    The MQTT topics of a Tendon node. The schemas give the plain form of each input; the node also takes numbers as text,
    keys in any case, and switches as ON or 1. Later releases may add keys, topics and codes. See mqtt.md and operations.md.
defaultContentType: application/json

servers:
  embedded: {host: "127.0.0.1:1883", protocol: mqtt, protocolVersion: "3.1.1"}

channels:
  status:
    address: tendon/{node}/status
    description: Also the will. The other retained topics count only while this is online.
    parameters:
      node: {$ref: "#/components/parameters/node"}
    messages:
      status: {payload: {$ref: "#/components/schemas/Status"}}
  servos:
    address: tendon/{node}/servos
    description: Every servo found so far.
    parameters:
      node: {$ref: "#/components/parameters/node"}
    messages:
      servos: {payload: {$ref: "#/components/schemas/Servos"}}
  groups:
    address: tendon/{node}/groups
    description: The joints of each group, found or not.
    parameters:
      node: {$ref: "#/components/parameters/node"}
    messages:
      groups: {payload: {$ref: "#/components/schemas/Groups"}}
  safety:
    address: tendon/{node}/safety
    description: The stop latch.
    parameters:
      node: {$ref: "#/components/parameters/node"}
    messages:
      safety: {payload: {$ref: "#/components/schemas/Safety"}}
  models:
    address: tendon/{node}/models
    description: The known models.
    parameters:
      node: {$ref: "#/components/parameters/node"}
    messages:
      models: {payload: {$ref: "#/components/schemas/Models"}}
  busState:
    address: tendon/{node}/bus/{bus}/state
    description: Sent on a change, and once a second.
    parameters:
      node: {$ref: "#/components/parameters/node"}
      bus: {$ref: "#/components/parameters/bus"}
    messages:
      busState: {payload: {$ref: "#/components/schemas/BusState"}}
  frame:
    address: tendon/{node}/bus/{bus}/frame
    description: The servos that answered in one cycle.
    parameters:
      node: {$ref: "#/components/parameters/node"}
      bus: {$ref: "#/components/parameters/bus"}
    messages:
      frame: {payload: {$ref: "#/components/schemas/Frame"}}
  availability:
    address: tendon/{node}/servo/{servo}/availability
    description: A bare word. An empty payload clears the topic of a servo that is gone.
    parameters:
      node: {$ref: "#/components/parameters/node"}
      servo: {$ref: "#/components/parameters/servo"}
    messages:
      availability: {contentType: text/plain, payload: {$ref: "#/components/schemas/Availability"}}
  state:
    address: tendon/{node}/servo/{servo}/state
    description: What the servo reported, and the goal in force.
    parameters:
      node: {$ref: "#/components/parameters/node"}
      servo: {$ref: "#/components/parameters/servo"}
    messages:
      state: {payload: {$ref: "#/components/schemas/State"}}
  health:
    address: tendon/{node}/servo/{servo}/health
    description: Totals of faults, sent every 5 s if they changed.
    parameters:
      node: {$ref: "#/components/parameters/node"}
      servo: {$ref: "#/components/parameters/servo"}
    messages:
      health: {payload: {$ref: "#/components/schemas/Counters"}}
  tool:
    address: tendon/{node}/tool
    description: Where the tool of the robot's description is.
    parameters:
      node: {$ref: "#/components/parameters/node"}
    messages:
      tool: {payload: {$ref: "#/components/schemas/Tool"}}
  controllerState:
    address: tendon/{node}/controller/{controller}/state
    description: A controller's outputs, while it runs.
    parameters:
      node: {$ref: "#/components/parameters/node"}
      controller: {$ref: "#/components/parameters/controller"}
    messages:
      controllerState: {payload: {$ref: "#/components/schemas/ControllerState"}}
  event:
    address: tendon/{node}/event
    description: Something that happened.
    parameters:
      node: {$ref: "#/components/parameters/node"}
    messages:
      event: {payload: {$ref: "#/components/schemas/Event"}}
  progress:
    address: tendon/{node}/progress/{op}
    description: How far a long request is.
    parameters:
      node: {$ref: "#/components/parameters/node"}
      op: {$ref: "#/components/parameters/op"}
    messages:
      progress: {payload: {$ref: "#/components/schemas/Progress"}}
  setServo:
    address: tendon/{node}/servo/{servo}/set
    description: A command for one servo, or for each joint of a group.
    parameters:
      node: {$ref: "#/components/parameters/node"}
      servo: {$ref: "#/components/parameters/servo"}
    messages:
      setServo: {payload: {$ref: "#/components/schemas/Command"}}
  setKey:
    address: tendon/{node}/servo/{servo}/set/{key}
    description: One key of a command, as a bare value.
    parameters:
      node: {$ref: "#/components/parameters/node"}
      servo: {$ref: "#/components/parameters/servo"}
      key: {$ref: "#/components/parameters/key"}
    messages:
      setKey: {contentType: text/plain, payload: {$ref: "#/components/schemas/BareValue"}}
  setGroup:
    address: tendon/{node}/set
    description: Commands that are checked as a whole, then applied in one cycle.
    parameters:
      node: {$ref: "#/components/parameters/node"}
    messages:
      setGroup: {payload: {$ref: "#/components/schemas/GroupCommand"}}
  setController:
    address: tendon/{node}/controller/{controller}/set
    description: An input for a running controller.
    parameters:
      node: {$ref: "#/components/parameters/node"}
      controller: {$ref: "#/components/parameters/controller"}
    messages:
      setController: {payload: {$ref: "#/components/schemas/ControllerInput"}}
  setControllerKey:
    address: tendon/{node}/controller/{controller}/set/{key}
    description: An input of one key, as a bare value.
    parameters:
      node: {$ref: "#/components/parameters/node"}
      controller: {$ref: "#/components/parameters/controller"}
      key: {$ref: "#/components/parameters/key"}
    messages:
      setControllerKey: {contentType: text/plain, payload: {$ref: "#/components/schemas/BareValue"}}
  setResponse:
    address: tendon/{node}/response/set
    description: Answers a command or an input that failed or has a transaction. ok means that it went on the wire, or to its controller.
    parameters:
      node: {$ref: "#/components/parameters/node"}
    messages:
      setResponse: {payload: {$ref: "#/components/schemas/Response"}}
  request:
    address: tendon/{node}/request/{op}
    description: Each message is named after its operation. Plugins add further ones.
    parameters:
      node: {$ref: "#/components/parameters/node"}
      op: {$ref: "#/components/parameters/op"}
    messages:
      scan:
        summary: Looks for servos.
        payload:
          allOf: [{$ref: "#/components/schemas/Request"}]
          properties:
            bus: {type: string}
            bauds: {oneOf: [{type: array, items: {type: integer}}, {const: all}]}
      capture:
        summary: Listens to the wire for a moment, and sends nothing.
        payload:
          allOf: [{$ref: "#/components/schemas/Request"}]
          properties:
            bus: {type: string}
      read:
        summary: Reads registers by name; none stands for the whole table. If some fail, the error carries the rest.
        payload:
          allOf: [{$ref: "#/components/schemas/Request"}]
          properties:
            servo: {type: string}
            registers: {type: array, items: {type: string}}
            servos: {type: object, additionalProperties: {type: array, items: {type: string}}}
      write:
        summary: Writes raw values to registers by name.
        payload:
          allOf: [{$ref: "#/components/schemas/Request"}]
          properties:
            servo: {type: string}
            values: {$ref: "#/components/schemas/Registers"}
            servos: {type: object, additionalProperties: {$ref: "#/components/schemas/Registers"}}
      read_bytes:
        summary: Reads bytes by address.
        payload:
          allOf: [{$ref: "#/components/schemas/Request"}]
          required: [servo, address, length]
          properties:
            servo: {type: string}
            address: {type: integer}
            length: {type: integer}
      write_bytes:
        summary: Writes bytes by address.
        payload:
          allOf: [{$ref: "#/components/schemas/Request"}]
          required: [servo, address, bytes]
          properties:
            servo: {type: string}
            address: {type: integer}
            bytes: {type: array, items: {type: integer, minimum: 0, maximum: 255}}
      map_indirect:
        summary: Lines registers up in one window of bytes.
        payload:
          allOf: [{$ref: "#/components/schemas/Request"}]
          required: [servo, registers]
          properties:
            servo: {type: string}
            registers: {type: array, items: {type: string}}
            slot: {type: integer, minimum: 1}
      registers:
        summary: Describes the control table of a servo or a model.
        payload:
          allOf: [{$ref: "#/components/schemas/Request"}]
          properties:
            servo: {type: string}
            model: {type: string}
      set_id:
        summary: Changes a servo's ID, and answers with its new name.
        payload:
          allOf: [{$ref: "#/components/schemas/Request"}]
          required: [servo, id]
          properties:
            servo: {type: string}
            id: {type: integer, minimum: 0, maximum: 252}
            force: {type: boolean}
      set_baud:
        summary: Moves every servo of a bus, and the port, to another baud rate.
        payload:
          allOf: [{$ref: "#/components/schemas/Request"}]
          required: [baud]
          properties:
            bus: {type: string}
            baud: {type: integer}
            force: {type: boolean}
      tune:
        summary: Sets return delays to 0 and raises the baud rate.
        payload:
          allOf: [{$ref: "#/components/schemas/Request"}]
          properties:
            bus: {type: string}
            baud: {type: integer}
            force: {type: boolean}
      set_zero:
        summary: Makes the present position 0, by homing offset.
        payload:
          allOf: [{$ref: "#/components/schemas/Request"}]
          required: [servo]
          properties:
            servo: {type: string}
            force: {type: boolean}
      set_limits:
        summary: Sets the servo's own position limits, in the joint's units or raw.
        payload:
          allOf: [{$ref: "#/components/schemas/Request"}]
          required: [servo]
          properties:
            servo: {type: string}
            min_deg: {type: number}
            max_deg: {type: number}
            min_mm: {type: number}
            max_mm: {type: number}
            min_raw: {type: integer}
            max_raw: {type: integer}
      reboot:
        summary: Restarts a servo.
        payload:
          allOf: [{$ref: "#/components/schemas/Request"}]
          required: [servo]
          properties:
            servo: {type: string}
      clear_turns:
        summary: Brings the position back within one turn.
        payload:
          allOf: [{$ref: "#/components/schemas/Request"}]
          required: [servo]
          properties:
            servo: {type: string}
      home:
        summary: Says roughly where a joint is, which settles its turn. Nothing moves.
        payload:
          allOf: [{$ref: "#/components/schemas/Request"}]
          required: [servo]
          oneOf: [{required: [position_deg]}, {required: [position_mm]}]
          properties:
            servo: {type: string}
            position_deg: {type: number}
            position_mm: {type: number}
      apply:
        summary: Writes the declared EEPROM settings that differ.
        payload:
          allOf: [{$ref: "#/components/schemas/Request"}]
          properties:
            servos: {type: array, items: {type: string}}
            dry_run: {type: boolean}
      export_setup:
        summary: Answers with the present set-up as tendon.yaml text, less factory values.
        payload: {$ref: "#/components/schemas/Request"}
      adopt:
        summary: Gives the servo at this baud rate and ID the place of servo, or of new_id.
        payload:
          allOf: [{$ref: "#/components/schemas/Request"}]
          oneOf: [{required: [servo]}, {required: [new_id]}]
          properties:
            bus: {type: string}
            baud: {type: integer, default: 57600}
            id: {type: integer, minimum: 0, maximum: 252, default: 1}
            servo: {type: string}
            new_id: {type: integer, minimum: 0, maximum: 252}
      factory_reset:
        summary: Restores a servo's factory settings.
        payload:
          allOf: [{$ref: "#/components/schemas/Request"}]
          required: [servo]
          properties:
            servo: {type: string}
            keep: {enum: [id_and_baud, id, nothing]}
            force: {type: boolean}
      backup:
        summary: Answers with a servo's settings.
        payload:
          allOf: [{$ref: "#/components/schemas/Request"}]
          required: [servo]
          properties:
            servo: {type: string}
      restore:
        summary: Writes the settings of a backup that differ.
        payload:
          allOf: [{$ref: "#/components/schemas/Request"}]
          required: [servo, backup]
          properties:
            servo: {type: string}
            backup: {$ref: "#/components/schemas/Backup"}
            keep: {enum: [id_and_baud, id, baud, nothing]}
            force: {type: boolean}
            dry_run: {type: boolean, description: "Answers with the changes and warnings, and writes nothing."}
      store_table:
        summary: Copies a servo's settings to its own backup area.
        payload:
          allOf: [{$ref: "#/components/schemas/Request"}]
          required: [servo]
          properties:
            servo: {type: string}
      restore_table:
        summary: Loads a servo's settings from its own backup area.
        payload:
          allOf: [{$ref: "#/components/schemas/Request"}]
          required: [servo]
          properties:
            servo: {type: string}
      release:
        summary: Hands the port to another program.
        payload:
          allOf: [{$ref: "#/components/schemas/Request"}]
          properties:
            bus: {type: string}
      resume:
        summary: Takes a released port back.
        payload:
          allOf: [{$ref: "#/components/schemas/Request"}]
          properties:
            bus: {type: string}
      move:
        summary: Moves joints together on a minimum-jerk curve, and answers on arrival.
        payload:
          allOf: [{$ref: "#/components/schemas/MotionRequest"}, {$ref: "#/components/schemas/Move"}]
      move_tool:
        summary: Moves the tool to a point or a full pose, and answers as move does.
        payload:
          allOf: [{$ref: "#/components/schemas/MotionRequest"}, {$ref: "#/components/schemas/ToolMove"}]
      sequence:
        summary: Checks steps as a whole, runs them as one motion, and answers after the last.
        payload:
          allOf: [{$ref: "#/components/schemas/MotionRequest"}]
          required: [steps]
          properties:
            steps: {type: array, minItems: 1, maxItems: 1000, items: {$ref: "#/components/schemas/SequenceStep"}}
            repeat: {oneOf: [{type: integer, minimum: 1}, {const: forever}, {type: boolean}], default: 1}
      save_pose:
        summary: Saves where joints are under a name. The default is all joints but wheels.
        payload:
          allOf: [{$ref: "#/components/schemas/Request"}]
          required: [name]
          properties:
            name: {type: string}
            servos: {type: array, items: {type: string}}
            overwrite: {type: boolean, default: true}
      poses:
        summary: Lists the declared and the taught poses.
        payload: {$ref: "#/components/schemas/Request"}
      delete_pose:
        summary: Deletes a taught pose.
        payload:
          allOf: [{$ref: "#/components/schemas/Request"}]
          required: [name]
          properties:
            name: {type: string}
      trajectory:
        summary: Moves joints through timed points, and answers on arrival.
        payload:
          allOf: [{$ref: "#/components/schemas/MotionRequest"}]
          required: [joint_names, points]
          properties:
            joint_names: {type: array, items: {type: string}}
            points: {type: array, items: {$ref: "#/components/schemas/TrajectoryPoint"}}
      record:
        summary: Records joints' angles, until the time is up or it is cancelled.
        payload:
          allOf: [{$ref: "#/components/schemas/Request"}]
          required: [name]
          properties:
            name: {type: string}
            servos: {type: array, items: {type: string}}
            duration_s: {type: number, minimum: 0.1}
            overwrite: {type: boolean}
      replay:
        summary: Moves gently to a recording's start, plays it, and answers on arrival.
        payload:
          allOf: [{$ref: "#/components/schemas/Request"}, {$ref: "#/components/schemas/Tolerances"}]
          required: [name]
          properties:
            name: {type: string}
            speed: {type: number, minimum: 0.01, maximum: 100, default: 1}
      cancel:
        summary: Ends the motions and recordings of some servos, those of one name, or all.
        payload:
          allOf: [{$ref: "#/components/schemas/Request"}]
          properties:
            servos: {type: array, items: {type: string}}
            name: {type: string}
      recordings:
        summary: Lists the recordings.
        payload: {$ref: "#/components/schemas/Request"}
      export_recording:
        summary: Answers with a recording as CSV.
        payload:
          allOf: [{$ref: "#/components/schemas/Request"}]
          required: [name]
          properties:
            name: {type: string}
      import_recording:
        summary: Makes a recording from CSV.
        payload:
          allOf: [{$ref: "#/components/schemas/Request"}]
          required: [name, csv]
          properties:
            name: {type: string}
            csv: {type: string}
            overwrite: {type: boolean}
      delete_recording:
        summary: Deletes a recording.
        payload:
          allOf: [{$ref: "#/components/schemas/Request"}]
          required: [name]
          properties:
            name: {type: string}
      controllers:
        summary: Lists the controllers.
        payload: {$ref: "#/components/schemas/Request"}
      start_controller:
        summary: Hands a controller its joints.
        payload:
          allOf: [{$ref: "#/components/schemas/Request"}]
          required: [name]
          properties:
            name: {type: string}
      stop_controller:
        summary: Takes a controller's joints away, and answers once they stand.
        payload:
          allOf: [{$ref: "#/components/schemas/Request"}]
          required: [name]
          properties:
            name: {type: string}
      stop:
        summary: Stops every servo and latches, whatever the payload.
        payload:
          allOf: [{$ref: "#/components/schemas/Request"}]
          properties:
            reason: {type: string}
      clear_stop:
        summary: Allows motion again.
        payload: {$ref: "#/components/schemas/Request"}
      heartbeat:
        summary: Says that the controlling program is alive.
        payload: {$ref: "#/components/schemas/Request"}
      operations:
        summary: Lists the operations, those of plugins included.
        payload: {$ref: "#/components/schemas/Request"}
      bundles:
        summary: Lists the bundles by symbolic name.
        payload:
          allOf: [{$ref: "#/components/schemas/Request"}]
          properties:
            rejected: {type: boolean}
  response:
    address: tendon/{node}/response/{op}
    description: The one answer to each request. Each message is named after its operation.
    parameters:
      node: {$ref: "#/components/parameters/node"}
      op: {$ref: "#/components/parameters/op"}
    messages:
      scan:
        payload:
          allOf: [{$ref: "#/components/schemas/Response"}]
          properties:
            data:
              required: [servos]
              properties:
                servos: {type: array, items: {$ref: "#/components/schemas/FoundServo"}}
                strays: {type: array, items: {$ref: "#/components/schemas/FoundServo"}}
      capture:
        payload:
          allOf: [{$ref: "#/components/schemas/Response"}]
          properties:
            data:
              required: [chunks]
              properties:
                chunks:
                  type: array
                  items:
                    required: [time_us, sent, hex]
                    properties:
                      time_us: {type: integer}
                      sent: {type: boolean}
                      hex: {type: string}
      read:
        payload:
          allOf: [{$ref: "#/components/schemas/Response"}]
          properties:
            data: {type: object, additionalProperties: {$ref: "#/components/schemas/Registers"}}
      write:
        payload:
          allOf: [{$ref: "#/components/schemas/Response"}]
          properties:
            data: {$ref: "#/components/schemas/Warnings"}
      read_bytes:
        payload:
          allOf: [{$ref: "#/components/schemas/Response"}]
          properties:
            data:
              anyOf: [{required: [bytes]}, {$ref: "#/components/schemas/ServoRows"}]
              properties:
                bytes: {type: array, items: {type: integer, minimum: 0, maximum: 255}}
      write_bytes:
        payload:
          allOf: [{$ref: "#/components/schemas/Response"}]
          properties:
            data:
              allOf: [{$ref: "#/components/schemas/Warnings"}]
              required: [bytes]
              properties:
                bytes: {type: array, items: {type: integer, minimum: 0, maximum: 255}}
      map_indirect:
        payload:
          allOf: [{$ref: "#/components/schemas/Response"}]
          properties:
            data:
              anyOf: [{required: [address, length]}, {$ref: "#/components/schemas/ServoRows"}]
              properties:
                address: {type: integer}
                length: {type: integer}
                warning: {type: string}
      registers:
        payload:
          allOf: [{$ref: "#/components/schemas/Response"}]
          properties:
            data:
              required: [model, registers]
              properties:
                model: {type: string}
                registers: {type: array, items: {$ref: "#/components/schemas/Register"}}
      set_id:
        payload:
          allOf: [{$ref: "#/components/schemas/Response"}]
          properties:
            data:
              required: [servo, id]
              properties:
                servo: {type: string}
                id: {type: integer, minimum: 0, maximum: 252}
      set_baud:
        payload:
          allOf: [{$ref: "#/components/schemas/Response"}]
          properties:
            data:
              required: [baud]
              properties:
                baud: {type: integer}
                warning: {type: string}
      tune:
        payload:
          allOf: [{$ref: "#/components/schemas/Response"}]
          properties:
            data:
              required: [before, after]
              properties:
                before: {$ref: "#/components/schemas/BusSpeed"}
                after: {$ref: "#/components/schemas/BusSpeed"}
                return_delay_cleared: {type: array, items: {type: string}}
                warning: {type: [string, "null"]}
      set_zero:
        payload:
          allOf: [{$ref: "#/components/schemas/Response"}]
          properties:
            data:
              anyOf: [{required: [homing_offset]}, {$ref: "#/components/schemas/ServoRows"}]
              properties:
                homing_offset: {type: integer}
                warning: {type: [string, "null"]}
      set_limits:
        payload:
          allOf: [{$ref: "#/components/schemas/Response"}]
          properties:
            data:
              allOf: [{$ref: "#/components/schemas/Warnings"}]
              anyOf: [{required: [min_raw, max_raw]}, {$ref: "#/components/schemas/ServoRows"}]
              properties:
                min_raw: {type: integer}
                max_raw: {type: integer}
      reboot: {payload: {$ref: "#/components/schemas/Response"}}
      clear_turns: {payload: {$ref: "#/components/schemas/Response"}}
      home:
        payload:
          allOf: [{$ref: "#/components/schemas/Response"}]
          properties:
            data:
              anyOf: [{required: [position_deg]}, {required: [position_mm]}, {$ref: "#/components/schemas/ServoRows"}]
              properties:
                position_deg: {type: number, description: "The angle that the joint reads from now on."}
                position_mm: {type: number}
      apply:
        payload:
          allOf: [{$ref: "#/components/schemas/Response"}]
          properties:
            data:
              required: [changed, skipped, dry_run]
              properties:
                changed: {type: object, additionalProperties: {$ref: "#/components/schemas/Changes"}}
                skipped: {type: array, items: {type: string}}
                dry_run: {type: boolean}
                warning: {type: string}
      export_setup:
        payload:
          allOf: [{$ref: "#/components/schemas/Response"}]
          properties:
            data: {type: string}
      adopt:
        payload:
          allOf: [{$ref: "#/components/schemas/Response"}]
          properties:
            data:
              description: With an error, where the servo is now.
              required: [id, baud]
              properties:
                servo: {type: string}
                id: {type: integer, minimum: 0, maximum: 252}
                baud: {type: integer}
                model: {type: string}
                changed: {$ref: "#/components/schemas/Changes"}
                ready: {type: boolean}
                reason: {type: string}
      factory_reset: {payload: {$ref: "#/components/schemas/Response"}}
      backup:
        payload:
          allOf: [{$ref: "#/components/schemas/Response"}]
          properties:
            data: {$ref: "#/components/schemas/Backup"}
      restore:
        payload:
          allOf: [{$ref: "#/components/schemas/Response"}]
          properties:
            data:
              allOf: [{$ref: "#/components/schemas/Warnings"}]
              required: [changed]
              properties:
                changed: {type: object, additionalProperties: {type: object, required: [from, to]}}
                skipped: {type: array, items: {type: string}}
                dry_run: {const: true}
      store_table: {payload: {$ref: "#/components/schemas/Response"}}
      restore_table: {payload: {$ref: "#/components/schemas/Response"}}
      release: {payload: {$ref: "#/components/schemas/Response"}}
      resume: {payload: {$ref: "#/components/schemas/Response"}}
      move:
        payload:
          allOf: [{$ref: "#/components/schemas/Response"}]
          properties:
            data: {$ref: "#/components/schemas/Arrival"}
      move_tool:
        payload:
          allOf: [{$ref: "#/components/schemas/Response"}]
          properties:
            data: {$ref: "#/components/schemas/Arrival"}
      sequence:
        payload:
          allOf: [{$ref: "#/components/schemas/Response"}]
          properties:
            data: {allOf: [{$ref: "#/components/schemas/Arrival"}], required: [rounds], properties: {rounds: {type: integer}}}
      save_pose:
        payload:
          allOf: [{$ref: "#/components/schemas/Response"}]
          properties:
            data: {$ref: "#/components/schemas/Pose"}
      poses:
        payload:
          allOf: [{$ref: "#/components/schemas/Response"}]
          properties:
            data: {type: array, items: {$ref: "#/components/schemas/Pose"}}
      delete_pose:
        payload:
          allOf: [{$ref: "#/components/schemas/Response"}]
          properties:
            data: {$ref: "#/components/schemas/Warnings"}
      trajectory:
        payload:
          allOf: [{$ref: "#/components/schemas/Response"}]
          properties:
            data: {$ref: "#/components/schemas/Arrival"}
      record:
        payload:
          allOf: [{$ref: "#/components/schemas/Response"}]
          properties:
            data: {$ref: "#/components/schemas/Recording"}
      replay:
        payload:
          allOf: [{$ref: "#/components/schemas/Response"}]
          properties:
            data: {$ref: "#/components/schemas/Arrival"}
      cancel:
        payload:
          allOf: [{$ref: "#/components/schemas/Response"}]
          properties:
            data: {required: [servos, recordings], properties: {servos: {type: array, items: {type: string}}, recordings: {type: array, items: {type: string}}}}
      recordings:
        payload:
          allOf: [{$ref: "#/components/schemas/Response"}]
          properties:
            data: {type: array, items: {$ref: "#/components/schemas/Recording"}}
      export_recording:
        payload:
          allOf: [{$ref: "#/components/schemas/Response"}]
          properties:
            data: {required: [csv], properties: {csv: {type: string}}}
      import_recording:
        payload:
          allOf: [{$ref: "#/components/schemas/Response"}]
          properties:
            data: {$ref: "#/components/schemas/Recording"}
      delete_recording: {payload: {$ref: "#/components/schemas/Response"}}
      controllers:
        payload:
          allOf: [{$ref: "#/components/schemas/Response"}]
          properties:
            data: {type: array, items: {$ref: "#/components/schemas/Controller"}}
      start_controller: {payload: {$ref: "#/components/schemas/Response"}}
      stop_controller: {payload: {$ref: "#/components/schemas/Response"}}
      stop:
        summary: ok means that every servo stands. If one is unconfirmed, the error is offline.
        payload:
          allOf: [{$ref: "#/components/schemas/Response"}]
          properties:
            data:
              properties:
                unconfirmed: {$ref: "#/components/schemas/Unconfirmed"}
                warning: {type: string, description: "The latch holds, but could not be saved."}
      clear_stop:
        payload:
          allOf: [{$ref: "#/components/schemas/Response"}]
          properties:
            data:
              properties:
                warning: {type: string, description: "The stop is cleared, but that could not be saved."}
      heartbeat: {payload: {$ref: "#/components/schemas/Response"}}
      operations:
        payload:
          allOf: [{$ref: "#/components/schemas/Response"}]
          properties:
            data: {type: array, items: {type: object, required: [name, summary]}}
      bundles:
        payload:
          allOf: [{$ref: "#/components/schemas/Response"}]
          properties:
            data: {type: array, items: {$ref: "#/components/schemas/Bundle"}}

operations:
  status:
    action: send
    channel: {$ref: "#/channels/status"}
    bindings: {mqtt: {qos: 1, retain: true}}
  servos:
    action: send
    channel: {$ref: "#/channels/servos"}
    bindings: {mqtt: {qos: 1, retain: true}}
  groups:
    action: send
    channel: {$ref: "#/channels/groups"}
    bindings: {mqtt: {qos: 1, retain: true}}
  safety:
    action: send
    channel: {$ref: "#/channels/safety"}
    bindings: {mqtt: {qos: 1, retain: true}}
  models:
    action: send
    channel: {$ref: "#/channels/models"}
    bindings: {mqtt: {qos: 1, retain: true}}
  busState:
    action: send
    channel: {$ref: "#/channels/busState"}
    bindings: {mqtt: {qos: 1, retain: true}}
  frame:
    action: send
    channel: {$ref: "#/channels/frame"}
    bindings: {mqtt: {qos: 0, retain: false}}
  availability:
    action: send
    channel: {$ref: "#/channels/availability"}
    bindings: {mqtt: {qos: 1, retain: true}}
  state:
    action: send
    channel: {$ref: "#/channels/state"}
    bindings: {mqtt: {qos: 0, retain: false}}
  health:
    action: send
    channel: {$ref: "#/channels/health"}
    bindings: {mqtt: {qos: 1, retain: true}}
  tool:
    action: send
    channel: {$ref: "#/channels/tool"}
    bindings: {mqtt: {qos: 0, retain: false}}
  controllerState:
    action: send
    channel: {$ref: "#/channels/controllerState"}
    bindings: {mqtt: {qos: 0, retain: false}}
  event:
    action: send
    channel: {$ref: "#/channels/event"}
    bindings: {mqtt: {qos: 1, retain: false}}
  progress:
    action: send
    channel: {$ref: "#/channels/progress"}
    bindings: {mqtt: {qos: 1, retain: false}}
  setServo:
    action: receive
    channel: {$ref: "#/channels/setServo"}
    reply: {channel: {$ref: "#/channels/setResponse"}}
    bindings: {mqtt: {qos: 1, retain: false}}
  setKey:
    action: receive
    channel: {$ref: "#/channels/setKey"}
    reply: {channel: {$ref: "#/channels/setResponse"}}
    bindings: {mqtt: {qos: 1, retain: false}}
  setGroup:
    action: receive
    channel: {$ref: "#/channels/setGroup"}
    reply: {channel: {$ref: "#/channels/setResponse"}}
    bindings: {mqtt: {qos: 1, retain: false}}
  setController:
    action: receive
    channel: {$ref: "#/channels/setController"}
    reply: {channel: {$ref: "#/channels/setResponse"}}
    bindings: {mqtt: {qos: 1, retain: false}}
  setControllerKey:
    action: receive
    channel: {$ref: "#/channels/setControllerKey"}
    reply: {channel: {$ref: "#/channels/setResponse"}}
    bindings: {mqtt: {qos: 1, retain: false}}
  setResponse:
    action: send
    channel: {$ref: "#/channels/setResponse"}
    bindings: {mqtt: {qos: 1, retain: false}}
  request:
    action: receive
    channel: {$ref: "#/channels/request"}
    reply: {channel: {$ref: "#/channels/response"}}
    bindings: {mqtt: {qos: 1, retain: false}}
  response:
    action: send
    channel: {$ref: "#/channels/response"}
    bindings: {mqtt: {qos: 1, retain: false}}

components:
  parameters:
    node: {description: The node's name., default: robot}
    bus: {description: A bus's name., default: main}
    servo: {description: "A servo's name: <bus>-<id> until tendon.yaml names it. The set topics also take a group's."}
    controller: {description: A controller's name.}
    key: {description: A key of a command or an input.}
    op: {description: An operation's name.}

  schemas:
    Transaction: {description: "Any JSON value, which the answer echoes."}
    Mode: {enum: [position, extended_position, current_based_position, velocity, current, pwm]}
    Availability: {enum: [online, offline]}
    BareValue: {type: string, examples: ["90", "true", "ON", velocity, "#ff0000"]}
    Counters: {type: object, additionalProperties: {type: integer, minimum: 0}}
    Registers: {type: object, description: Raw values by register name., additionalProperties: {type: integer}}
    Status:
      type: object
      additionalProperties: false
      required: [state, version]
      properties:
        state: {$ref: "#/components/schemas/Availability"}
        version: {type: string}
        instance: {type: string, description: "Tells two nodes of one name apart."}
    Changes:
      type: object
      description: Raw values by register.
      additionalProperties:
        type: object
        required: [from, to]
        properties:
          from: {type: integer}
          to: {type: integer}
    Servos:
      type: array
      items:
        type: object
        additionalProperties: false
        required: [name, bus, id, model, model_number, firmware, online, ready, reason, drift, last_stop]
        properties:
          name: {type: string}
          bus: {type: string}
          id: {type: integer, minimum: 0, maximum: 252}
          model: {type: [string, "null"], description: "Null when no descriptor fits."}
          model_number: {type: integer}
          firmware: {type: integer}
          shadows: {type: string, description: "Only on a shadow: the joint that it is a further motor of."}
          online: {type: boolean}
          ready: {type: boolean, description: "False while it refuses torque on and goals as not_ready."}
          reason: {type: [string, "null"], description: "Why it is not ready, and the cure."}
          drift:
            type: object
            description: The EEPROM registers that differ from tendon.yaml, with raw values.
            additionalProperties:
              type: object
              additionalProperties: false
              required: [declared, actual]
              properties:
                declared: {type: integer}
                actual: {type: integer}
          last_stop:
            type: [object, "null"]
            description: Null until it has been stopped.
            additionalProperties: false
            required: [cause, message, time_ms]
            properties:
              cause: {type: string, description: "One word for programs.", examples: [limit, owner_ended, twin]}
              message: {type: string}
              time_ms: {type: integer, description: "Unix time."}
    ServoRows:
      description: The answer for a group. A joint's own answer has such rows for its shadows, under shadows.
      required: [servos]
      properties:
        servos: {type: array, items: {type: object, required: [servo]}}
    Groups:
      type: object
      description: The group all is among them, unless a servo has that name. A shadow is in none.
      additionalProperties: {type: array, items: {type: string}}
    Tool:
      type: object
      additionalProperties: false
      required: [time_ms, position_m, quaternion, rpy_deg]
      properties:
        time_ms: {type: integer, description: "Unix time."}
        position_m: {$ref: "#/components/schemas/Triple"}
        quaternion: {$ref: "#/components/schemas/Quaternion"}
        rpy_deg: {$ref: "#/components/schemas/Triple"}
    Triple: {type: array, minItems: 3, maxItems: 3, items: {type: number}}
    Quaternion: {type: array, description: "x, y, z, w.", minItems: 4, maxItems: 4, items: {type: number}}
    ControllerState:
      type: object
      description: The keys depend on the controller's type. Null stands for a value that is not known.
      required: [time_ms]
      additionalProperties: {type: [number, "null"]}
      properties:
        time_ms: {type: integer, description: "Unix time."}
        x_m: {type: number, description: "Of diff_drive: ahead of its start."}
        y_m: {type: number, description: "Of diff_drive: to the left of its start."}
        heading_rad: {type: number, description: "Of diff_drive: anticlockwise from its start, counted on through whole turns."}
        linear_m_s: {type: [number, "null"], description: "Of diff_drive, as measured."}
        angular_rad_s: {type: [number, "null"], description: "Of diff_drive, as measured."}
        joints_approaching: {type: number, description: "Of follow."}
        joints_at_limit: {type: number, description: "Of follow."}
    ControllerInput:
      type: object
      description: The keys depend on the controller's type.
      additionalProperties: {type: number}
      properties:
        transaction: {$ref: "#/components/schemas/Transaction"}
        expires_at_ms: {type: number, description: "Unix time after which it is refused."}
        linear_m_s: {type: number, default: 0, description: "Of diff_drive: forwards."}
        angular_rad_s: {type: number, default: 0, description: "Of diff_drive: anticlockwise."}
    Unconfirmed:
      type: array
      description: The servos that a stop has not reached, and that last had torque on.
      items: {type: string}
    Safety:
      type: object
      additionalProperties: false
      required: [stopped, reason, unconfirmed]
      properties:
        stopped: {type: boolean}
        reason: {type: [string, "null"], description: "Why motion is refused."}
        unconfirmed: {$ref: "#/components/schemas/Unconfirmed"}
    Models:
      type: array
      items:
        type: object
        additionalProperties: false
        required: [name, model_number, source]
        properties:
          name: {type: string}
          model_number: {type: integer}
          source: {type: string}
    BusState:
      type: object
      additionalProperties: false
      required: [state, reason, baud, rate_hz, latency_ms, counters]
      properties:
        state: {enum: [connected, disconnected, released]}
        reason: {type: [string, "null"]}
        baud: {type: [integer, "null"]}
        rate_hz: {type: number}
        latency_ms: {type: number}
        counters: {$ref: "#/components/schemas/Counters"}
    Frame:
      type: object
      additionalProperties: false
      required: [seq, time_ms, servos]
      properties:
        seq: {type: integer, description: "Rises by one each cycle."}
        time_ms: {type: integer, description: "Unix time."}
        servos: {type: object, additionalProperties: {$ref: "#/components/schemas/State"}}
    State:
      type: object
      additionalProperties: false
      description: A linear joint has the keys in mm, and none in deg, rad or rpm.
      required: [time_ms, position_raw, torque, errors]
      oneOf: [{required: [position_deg, position_rad]}, {required: [position_mm]}]
      properties:
        time_ms: {type: integer, description: "Unix time."}
        position_deg: {type: number}
        position_rad: {type: number}
        position_mm: {type: number}
        position_raw: {type: integer}
        velocity_rpm: {type: number}
        velocity_mm_s: {type: number}
        current_a: {type: number}
        voltage_v: {type: number}
        temperature_c: {type: integer}
        torque: {type: boolean}
        mode: {$ref: "#/components/schemas/Mode"}
        moving: {type: boolean}
        goal_position_deg: {type: number, description: "The goal keys are those of the servo's mode, and only there under torque."}
        goal_position_rad: {type: number}
        goal_position_mm: {type: number}
        goal_position_raw: {type: integer}
        goal_velocity_rpm: {type: number}
        goal_velocity_mm_s: {type: number}
        goal_velocity_raw: {type: integer}
        goal_current_a: {type: number}
        goal_current_raw: {type: integer}
        goal_pwm_raw: {type: integer}
        owner: {type: string, description: "motion, or the name of a controller, while one has the joint."}
        errors: {type: array, items: {type: string, examples: [voltage, hall_sensor, overheating, encoder, electrical_shock, overload]}}
    Event:
      type: object
      additionalProperties: false
      required: [type, servo, message, time_ms]
      properties:
        type:
          type: string
          examples: [servo_online, servo_offline, servo_restarted, hardware_error, stopped, model_rejected, config_rejected,
                     config_applied, bundle_deployed, bundle_removed, bundle_rejected, name_taken, servo_stopped,
                     servo_not_ready, servo_ready, controller_started, controller_stopped, controller_saturated, tap_failed,
                     file_ignored, setup_written, config_warning]
        servo: {type: [string, "null"]}
        message: {type: string}
        time_ms: {type: integer, description: "Unix time."}
    TrajectoryPoint:
      type: object
      additionalProperties: false
      required: [time_from_start_s]
      properties:
        positions_deg: {type: array, items: {type: number}}
        positions_rad: {type: array, items: {type: number}}
        positions_mm: {type: array, items: {type: number}, description: "Where all joints are linear."}
        velocities_deg_s: {type: array, items: {type: number}}
        velocities_rad_s: {type: array, items: {type: number}}
        velocities_rpm: {type: array, items: {type: number}}
        velocities_mm_s: {type: array, items: {type: number}}
        time_from_start_s: {type: number, minimum: 0, maximum: 3600}
    Positions:
      type: object
      description: By joint. A request may also name groups.
      additionalProperties:
        type: object
        additionalProperties: false
        minProperties: 1
        maxProperties: 1
        properties:
          position_deg: {type: number}
          position_rad: {type: number}
          position_mm: {type: number}
    Tolerances:
      description: How near a joint must come to count as arrived.
      properties:
        tolerance_deg: {type: number, minimum: 0, maximum: 360, default: 1}
        tolerance_mm: {type: number, minimum: 0, maximum: 1000}
    MotionRequest:
      allOf: [{$ref: "#/components/schemas/Request"}, {$ref: "#/components/schemas/Tolerances"}]
      properties:
        name: {type: string, description: "By which cancel can end it."}
    Timing:
      allOf: [{$ref: "#/components/schemas/Tolerances"}]
      properties:
        duration_s: {type: number, minimum: 0.001, maximum: 3600}
        max_duration_s: {type: number, minimum: 0.001, maximum: 3600}
    Move:
      allOf: [{$ref: "#/components/schemas/Timing"}]
      anyOf: [{required: [servos]}, {required: [pose]}]
      properties:
        servos: {$ref: "#/components/schemas/Positions"}
        pose:
          description: A pose's name, or its positions as tendon.yaml gives them.
          oneOf: [{type: string}, {type: object, additionalProperties: {type: number}}]
    ToolMove:
      description: With no orientation, any will do.
      allOf: [{$ref: "#/components/schemas/Timing"}]
      required: [position_m]
      not: {required: [rpy_deg, quaternion]}
      properties:
        position_m: {$ref: "#/components/schemas/Triple"}
        rpy_deg: {$ref: "#/components/schemas/Triple"}
        quaternion: {$ref: "#/components/schemas/Quaternion"}
        straight: {type: boolean, default: false}
    SequenceStep:
      type: object
      description: One of these keys. A plugin's planner adds its own name.
      properties:
        pose: {$ref: "#/components/schemas/Move/properties/pose"}
        move: {anyOf: [{$ref: "#/components/schemas/Move"}, {$ref: "#/components/schemas/Positions"}]}
        move_tool: {$ref: "#/components/schemas/ToolMove"}
        set: {anyOf: [{$ref: "#/components/schemas/GroupCommand"}, {type: object, additionalProperties: {$ref: "#/components/schemas/Command"}}]}
        wait_s: {type: number, minimum: 0, maximum: 3600}
    Pose:
      required: [name, source]
      properties:
        name: {type: string}
        source: {enum: [declared, taught]}
        servos: {$ref: "#/components/schemas/Positions"}
        replaced: {type: boolean, description: "Of save_pose."}
        error: {type: string, description: "Why its file cannot be read; then it has no servos."}
        warning: {type: string}
    Arrival:
      required: [duration_s, servos]
      properties:
        duration_s: {type: number, description: "The planned time."}
        servos: {$ref: "#/components/schemas/Positions"}
    Recording:
      required: [name]
      properties:
        name: {type: string}
        servos: {type: array, items: {type: string}}
        duration_s: {type: number}
        samples: {type: integer}
        error: {type: string, description: "Why its file cannot be read; then only the name is given."}
        warning: {type: string, description: "Of an import: columns with no heading, and joints that the node does not know."}
    Warnings:
      properties:
        volatile: {type: array, items: {type: string}, description: "The registers whose new values a restart of the servo loses."}
        warning: {type: string}
    Controller:
      type: object
      required: [name, running, joints, reason]
      properties:
        name: {type: string}
        running: {type: boolean}
        joints: {type: array, items: {type: string}, description: "Those that it owns."}
        reason: {type: [string, "null"], description: "Why its last run ended, or why its entry cannot be used."}
    Progress:
      type: object
      additionalProperties: false
      required: [transaction, fraction, message]
      properties:
        transaction: {$ref: "#/components/schemas/Transaction"}
        fraction: {type: number, minimum: 0, maximum: 1}
        message: {type: string}
    Command:
      type: object
      additionalProperties: false
      properties:
        transaction: {$ref: "#/components/schemas/Transaction"}
        torque: {type: boolean}
        mode: {$ref: "#/components/schemas/Mode"}
        position_deg: {type: number}
        position_rad: {type: number}
        position_mm: {type: number, description: "A linear joint takes the keys in mm, and refuses those in deg, rad and rpm."}
        position_raw: {type: integer}
        velocity_rpm: {type: number}
        velocity_rad_s: {type: number}
        velocity_mm_s: {type: number}
        velocity_raw: {type: integer}
        current_a: {type: number}
        current_raw: {type: integer}
        pwm_raw: {type: integer}
        max_velocity_rpm: {type: number}
        max_velocity_rad_s: {type: number}
        max_velocity_mm_s: {type: number}
        max_velocity_raw: {type: integer}
        max_current_a: {type: number}
        max_current_raw: {type: integer}
        acceleration_rpm_s: {type: number}
        acceleration_mm_s2: {type: number}
        acceleration_raw: {type: integer}
        led:
          oneOf:
            - {type: boolean}
            - {type: string, pattern: "^#[0-9a-fA-F]{6}$"}
            - {type: array, minItems: 3, maxItems: 3, items: {type: integer, minimum: 0, maximum: 255}}
        timeout_ms: {type: integer, description: "The servo stops unless another motion command for it comes within this time."}
        expires_at_ms: {type: number, description: "Unix time after which it is refused."}
    GroupCommand:
      type: object
      additionalProperties: false
      required: [servos]
      properties:
        transaction: {$ref: "#/components/schemas/Transaction"}
        servos: {type: object, additionalProperties: {$ref: "#/components/schemas/Command"}}
        timeout_ms: {type: integer, description: "For each command that has none of its own."}
        expires_at_ms: {type: number, description: "For each command that has none of its own."}
    Request:
      type: object
      properties:
        transaction: {$ref: "#/components/schemas/Transaction"}
        expires_at_ms: {type: number, description: "Unix time after which it is refused."}
    Response:
      type: object
      additionalProperties: false
      required: [transaction, status]
      properties:
        transaction: {$ref: "#/components/schemas/Transaction"}
        status: {enum: [ok, error]}
        data: {description: "The result, or the part of it that was obtained before an error."}
        error: {$ref: "#/components/schemas/Error"}
      if: {properties: {status: {const: ok}}}
      then: {required: [data]}
      else: {required: [error]}
    Error:
      type: object
      additionalProperties: false
      required: [code, message]
      properties:
        code:
          enum: [bad_request, too_large, unknown_servo, unknown_operation, unknown_register, unknown_model, unsupported,
                 out_of_range, torque_off, torque_on, wrong_mode, read_only, id_taken, offline, timeout, servo_error, stopped,
                 retained, expired, superseded, cancelled, busy, not_ready, internal_error]
        message: {type: string, description: "The cause and the cure."}
    FoundServo:
      type: object
      additionalProperties: false
      required: [id, baud, model, model_number, firmware]
      properties:
        id: {type: integer, minimum: 0, maximum: 252}
        baud: {type: integer}
        model: {type: [string, "null"]}
        model_number: {type: integer}
        firmware: {type: integer}
        command: {type: string, description: "For a stray: the command line that adopts it."}
    BusSpeed:
      type: object
      additionalProperties: false
      required: [baud, rate_hz]
      properties:
        baud: {type: integer}
        rate_hz: {type: number}
    Register:
      type: object
      additionalProperties: false
      required: [name, address, size, access, area, signed]
      properties:
        name: {type: string}
        address: {type: integer}
        size: {type: integer}
        access: {enum: [R, RW]}
        area: {enum: [EEPROM, RAM]}
        signed: {type: boolean}
        initial: {type: [integer, "null"]}
        min: {type: [integer, string, "null"], description: Text names the register that sets the limit.}
        max: {type: [integer, string, "null"], description: Text names the register that sets the limit.}
        scale: {type: [number, "null"]}
        unit: {type: [string, "null"]}
    Backup:
      type: object
      additionalProperties: false
      required: [version, registers]
      properties:
        version: {const: 1}
        model: {type: string}
        model_number: {type: integer}
        firmware: {type: integer}
        units: {type: object, additionalProperties: {type: number}}
        registers: {$ref: "#/components/schemas/Registers"}
        indirect: {$ref: "#/components/schemas/Registers"}
    Bundle:
      type: object
      required: [name, version, state]
      properties:
        name: {type: string}
        version: {type: string}
        state: {type: string, description: "A running one is active."}
        source: {type: string}
        waiting: {type: array, items: {type: object, required: [component, reason]}}
        reason: {type: [string, "null"]}
