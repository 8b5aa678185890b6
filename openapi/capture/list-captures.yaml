operationId: listCaptures
tags: [Webhooks]
summary: List captured tables
description: Those whose outside writes become events.
x-access: { scopes: [admin] }
responses:
  "200": { $ref: "../shared/responses.yaml#/Done" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
