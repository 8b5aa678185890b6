operationId: pruneDeliveries
tags: [Webhooks]
summary: Delete deliveries
description: Before their retention ends. A pending one that is deleted is never sent.
x-access: { scopes: [admin] }
requestBody:
  required: true
  content:
    application/json:
      schema: { $ref: "schemas.yaml#/DeliveryChoice" }
      example: { status: delivered, until: "2026-03-01" }
responses:
  "200": { $ref: "responses.yaml#/DeliveryCount" }
  "400": { $ref: "../shared/responses.yaml#/BadRequest" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  "404": { $ref: "../shared/responses.yaml#/NotFound" }
  "422": { $ref: "../shared/responses.yaml#/Unprocessable" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
