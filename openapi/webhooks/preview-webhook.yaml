operationId: previewWebhook
tags: [Webhooks]
summary: Preview a payload
description: An event's body for the first record that the caller may read, under these field rules. Nothing is saved or sent.
x-access: { scopes: [admin] }
requestBody:
  required: true
  content:
    application/json:
      schema: { $ref: "schemas.yaml#/WebhookPreview" }
      example: { table: tasks, fields: { include: [id, status] } }
responses:
  "200": { $ref: "responses.yaml#/EventPreview" }
  "400": { $ref: "../shared/responses.yaml#/BadRequest" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  "422": { $ref: "../shared/responses.yaml#/Unprocessable" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
