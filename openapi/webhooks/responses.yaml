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
