operationId: getDelivery
tags: [Webhooks]
summary: Get a delivery
description: With its body.
x-access: { scopes: [admin] }
parameters:
  - $ref: "parameters.yaml#/DeliveryId"
responses:
  "200": { $ref: "responses.yaml#/OneDelivery" }
  "400": { $ref: "../shared/responses.yaml#/BadRequest" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  "404": { $ref: "../shared/responses.yaml#/NotFound" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
