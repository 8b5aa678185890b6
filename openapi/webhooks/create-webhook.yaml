operationId: createWebhook
tags: [Webhooks]
summary: Subscribe to events
description: The receiver gets only what the caller may read. The answer has the secret, which is not shown again.
x-access: { scopes: [admin] }
requestBody:
  required: true
  content:
    application/json:
      schema: { $ref: "schemas.yaml#/WebhookInput" }
      example:
        {
          url: "https://hooks.example.com/tasks",
          events: [table.update],
          tables: [tasks],
          where: { status: 5 },
          became_true: true,
        }
responses:
  "201": { $ref: "responses.yaml#/OneWebhook" }
  "400": { $ref: "../shared/responses.yaml#/BadRequest" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  "422": { $ref: "../shared/responses.yaml#/Unprocessable" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
