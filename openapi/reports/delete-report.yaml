operationId: deleteReport
tags: [Saved reports]
summary: Delete a report
description: Only one that was saved through this API.
x-access: { scopes: [admin] }
parameters:
  - $ref: "parameters.yaml#/ReportSlug"
responses:
  "200": { $ref: "../shared/responses.yaml#/Done" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  "404": { $ref: "../shared/responses.yaml#/NotFound" }
  "409": { $ref: "../shared/responses.yaml#/Conflict" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
