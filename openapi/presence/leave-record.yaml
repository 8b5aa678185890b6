operationId: leaveRecord
tags: [Presence]
summary: End a visit
description: Ends one of the caller's own visits, if it has not ended. It names no record, since that may be gone.
x-access: { scopes: [tables] }
x-features: [rest]
x-rate-limit: handler
x-audit: false
parameters:
  - $ref: "parts.yaml#/Visit"
responses:
  "200": { $ref: "../shared/responses.yaml#/Done" }
  "400": { $ref: "../shared/responses.yaml#/BadRequest" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
