OneCapture:
  description: The table's outside writes are captured.
  content:
    application/json:
      schema:
        type: object
        required: [data]
        properties:
          data: { $ref: "schemas.yaml#/Capture" }
      example:
        data: &capture { resource: tasks, table: tbltasks, status: active, error: null }

CaptureList:
  description: The captured tables.
  content:
    application/json:
      schema:
        type: object
        required: [data]
        properties:
          data:
            type: array
            items: { $ref: "schemas.yaml#/Capture" }
      example:
        data: [*capture]
