operationId: replayDelivery
tags: [Webhooks]
summary: Send a delivery again
description: It is queued with the same event id and body, and all its retries ahead of it.
x-access: { scopes: [admin] }
parameters:
  - $ref: "parameters.yaml#/DeliveryId"
responses:
  "200": { $ref: "responses.yaml#/DeliveryCount" }
  "400": { $ref: "../shared/responses.yaml#/BadRequest" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  "404": { $ref: "../shared/responses.yaml#/NotFound" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
