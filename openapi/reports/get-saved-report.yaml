operationId: getSavedReport
tags: [Saved reports]
summary: Get a report's definition
description: It is checked against the database as that is now.
x-access: { scopes: [admin] }
parameters:
  - $ref: "parameters.yaml#/ReportSlug"
responses:
  "200": { $ref: "responses.yaml#/OneSavedReport" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  "404": { $ref: "../shared/responses.yaml#/NotFound" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
