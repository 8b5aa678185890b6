operationId: startCapture
tags: [Webhooks]
summary: Capture outside writes
description: Adds triggers to the table, or mends them. Where the account may not, the answer is 501 with the SQL for an administrator.
x-access: { scopes: [admin] }
parameters:
  - $ref: "../data/parameters.yaml#/Resource"
responses:
  "200": { $ref: "responses.yaml#/OneCapture" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  "404": { $ref: "../shared/responses.yaml#/NotFound" }
  "422": { $ref: "../shared/responses.yaml#/Unprocessable" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
