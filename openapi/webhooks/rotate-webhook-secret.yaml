operationId: rotateWebhookSecret
tags: [Webhooks]
summary: Rotate a webhook's secret
description: The answer has the new secret, which is not shown again. The old one also signs until the overlap ends.
x-access: { scopes: [admin] }
parameters:
  - $ref: "parameters.yaml#/WebhookId"
requestBody:
  required: false
  content:
    application/json:
      schema: { $ref: "schemas.yaml#/SecretRotation" }
      example: { overlap_seconds: 3600 }
responses:
  "200": { $ref: "responses.yaml#/OneWebhook" }
  "400": { $ref: "../shared/responses.yaml#/BadRequest" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  "404": { $ref: "../shared/responses.yaml#/NotFound" }
  "422": { $ref: "../shared/responses.yaml#/Unprocessable" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
