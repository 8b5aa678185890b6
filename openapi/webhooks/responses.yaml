OneWebhook:
  description: The webhook.
  content:
    application/json:
      schema:
        type: object
        required: [data]
        properties:
          data: { $ref: "schemas.yaml#/Webhook" }
      example:
        data: &webhook
          id: 1
          url: https://hooks.example.com/tasks
          description: null
          events: [table.update]
          tables: [tasks]
          where: { status: 5 }
          became_true: true
          fields: null
          active: true
          disabled_reason: null
          error: null
          pending: 0
          dead: 0
          last_success_at: null
          old_secret_until: null
          created_at: "2026-03-01T10:30:00.000Z"
          updated_at: "2026-03-01T10:30:00.000Z"

WebhookList:
  description: The webhooks.
  content:
    application/json:
      schema:
        type: object
        required: [data]
        properties:
          data:
            type: array
            items: { $ref: "schemas.yaml#/Webhook" }
      example:
        data: [*webhook]

OneDelivery:
  description: The delivery.
  content:
    application/json:
      schema:
        type: object
        required: [data]
        properties:
          data: { $ref: "schemas.yaml#/Delivery" }
      example:
        data: &delivery
          id: 7
          webhook_id: 1
          event_id: evt_5f1c0a7e9b2d4c6f8a3e1d7b9c0f2a4e
          event: table.update
          status: delivered
          attempts: [{ started_at: "2026-03-01T10:30:00.020Z", duration_ms: 84, status: 200, reply: ok, error: null }]
          next_attempt_at: null
          created_at: "2026-03-01T10:30:00.000Z"
          finished_at: "2026-03-01T10:30:00.110Z"

DeliveryList:
  description: A page of deliveries.
  content:
    application/json:
      schema:
        type: object
        required: [data, meta]
        properties:
          data:
            type: array
            items: { $ref: "schemas.yaml#/Delivery" }
          meta:
            type: object
            required: [has_more, next_cursor]
            properties:
              has_more: { type: boolean }
              next_cursor: { type: [string, "null"] }
      example:
        data: [*delivery]
        meta: { has_more: false, next_cursor: null }

DeliveryCount:
  description: How many deliveries it applied to.
  content:
    application/json:
      schema:
        type: object
        required: [data]
        properties:
          data:
            type: object
            required: [count]
            properties:
              count: { type: integer }
      example:
        data: { count: 1 }

EventPreview:
  description: The body that a receiver would get.
  content:
    application/json:
      schema:
        type: object
        required: [data]
        properties:
          data: { $ref: "schemas.yaml#/WebhookEvent" }
      example:
        data:
          id: evt_5f1c0a7e9b2d4c6f8a3e1d7b9c0f2a4e
          event: table.create
          table: tbltasks
          resource: tasks
          record_id: "42"
          timestamp: 1772361000
          origin: api
          idempotency_key: evt_5f1c0a7e9b2d4c6f8a3e1d7b9c0f2a4e
          data: { id: 42, status: 5 }
