operationId: receiveEvent
tags: [Webhooks]
summary: An event, as a receiver gets it
description: Sent at least once. Any 2xx answer within 20 seconds counts as received; 410 switches the webhook off.
security: []
requestBody:
  required: true
  content:
    application/json:
      schema: { $ref: "schemas.yaml#/WebhookEvent" }
      example:
        id: evt_5f1c0a7e9b2d4c6f8a3e1d7b9c0f2a4e
        event: table.update
        table: tbltasks
        resource: tasks
        record_id: "42"
        timestamp: 1772361000
        origin: api
        idempotency_key: evt_5f1c0a7e9b2d4c6f8a3e1d7b9c0f2a4e
        data: { id: 42, status: 5 }
        previous_data: { id: 42, status: 4 }
responses:
  "200": { description: It was received. }
