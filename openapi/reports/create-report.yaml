operationId: createReport
tags: [Saved reports]
summary: Save a report
description: It is checked against what the caller may read, and is a draft unless `visibility` says otherwise.
x-access: { scopes: [admin] }
requestBody: { $ref: "bodies.yaml#/ReportBody" }
responses:
  "201": { $ref: "responses.yaml#/OneSavedReport" }
  "400": { $ref: "../shared/responses.yaml#/BadRequest" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  "409": { $ref: "../shared/responses.yaml#/Conflict" }
  "422": { $ref: "../shared/responses.yaml#/Unprocessable" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
