operationId: updateWebhook
tags: [Webhooks]
summary: Change a webhook
description: Changing what it sends or where, or switching it on, makes the caller its owner.
x-access: { scopes: [admin] }
parameters:
  - $ref: "parameters.yaml#/WebhookId"
requestBody:
  required: true
  content:
    application/json:
      schema: { $ref: "schemas.yaml#/WebhookChanges" }
      example: { active: false }
responses:
  "200": { $ref: "responses.yaml#/OneWebhook" }
  "400": { $ref: "../shared/responses.yaml#/BadRequest" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  "404": { $ref: "../shared/responses.yaml#/NotFound" }
  "422": { $ref: "../shared/responses.yaml#/Unprocessable" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
