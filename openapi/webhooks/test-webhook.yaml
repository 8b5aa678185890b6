operationId: testWebhook
tags: [Webhooks]
summary: Send a test event
description: One `webhook.test` event goes out at once, even if the webhook is off. The answer says what came of it.
x-access: { scopes: [admin] }
parameters:
  - $ref: "parameters.yaml#/WebhookId"
responses:
  "200": { $ref: "responses.yaml#/OneDelivery" }
  "400": { $ref: "../shared/responses.yaml#/BadRequest" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  "404": { $ref: "../shared/responses.yaml#/NotFound" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
