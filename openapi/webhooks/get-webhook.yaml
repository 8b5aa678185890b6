operationId: getWebhook
tags: [Webhooks]
summary: Get a webhook
description: Without its secret.
x-access: { scopes: [admin] }
parameters:
  - $ref: "parameters.yaml#/WebhookId"
responses:
  "200": { $ref: "responses.yaml#/OneWebhook" }
  "400": { $ref: "../shared/responses.yaml#/BadRequest" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  "404": { $ref: "../shared/responses.yaml#/NotFound" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
