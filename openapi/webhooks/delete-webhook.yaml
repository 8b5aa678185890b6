operationId: deleteWebhook
tags: [Webhooks]
summary: Delete a webhook
description: With its deliveries, sent or not.
x-access: { scopes: [admin] }
parameters:
  - $ref: "parameters.yaml#/WebhookId"
responses:
  "200": { $ref: "../shared/responses.yaml#/Done" }
  "400": { $ref: "../shared/responses.yaml#/BadRequest" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  "404": { $ref: "../shared/responses.yaml#/NotFound" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
