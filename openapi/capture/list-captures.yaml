operationId: listCaptures
tags: [Webhooks]
summary: List captured tables
description: Those whose outside writes become events, and the state of their triggers. Needs the `tables` scope too, and a token without limits.
x-access: { scopes: [admin] }
responses:
  "200": { $ref: "responses.yaml#/CaptureList" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
