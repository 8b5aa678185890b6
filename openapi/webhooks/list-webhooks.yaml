operationId: listWebhooks
tags: [Webhooks]
summary: List webhooks
description: A token with limits on tables, rows or columns sees only its own.
x-access: { scopes: [admin] }
responses:
  "200": { $ref: "responses.yaml#/WebhookList" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
