operationId: replayDeliveries
tags: [Webhooks]
summary: Send deliveries again
description: Each is queued with the same event id and body, and all its retries ahead of it.
x-access: { scopes: [admin] }
requestBody:
  required: true
  content:
    application/json:
      schema: { $ref: "schemas.yaml#/DeliveryChoice" }
      example: { webhook_id: 1, status: dead, since: "2026-03-01" }
responses:
  "200": { $ref: "responses.yaml#/DeliveryCount" }
  "400": { $ref: "../shared/responses.yaml#/BadRequest" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  "404": { $ref: "../shared/responses.yaml#/NotFound" }
  "422": { $ref: "../shared/responses.yaml#/Unprocessable" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
