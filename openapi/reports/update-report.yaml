operationId: updateReport
tags: [Saved reports]
summary: Change a report
description: Of a module's report only the visibility can be changed, and of one from the config file nothing.
x-access: { scopes: [admin] }
parameters:
  - $ref: "parameters.yaml#/ReportSlug"
requestBody:
  required: true
  content:
    application/json:
      schema: { $ref: "schemas.yaml#/ReportChanges" }
      example: { visibility: public }
responses:
  "200": { $ref: "responses.yaml#/OneSavedReport" }
  "400": { $ref: "../shared/responses.yaml#/BadRequest" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  "404": { $ref: "../shared/responses.yaml#/NotFound" }
  "409": { $ref: "../shared/responses.yaml#/Conflict" }
  "422": { $ref: "../shared/responses.yaml#/Unprocessable" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
