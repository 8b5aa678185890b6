operationId: runReport
tags: [Reports]
summary: Run a report
description: A page of the report's rows. The parameters are a list's, and apply to the report's own columns.
x-access: { scopes: [views] }
x-features: [reports]
parameters:
  - $ref: "parameters.yaml#/ReportSlug"
  - $ref: "../data/parameters.yaml#/Page"
  - $ref: "../data/parameters.yaml#/PerPage"
  - $ref: "../data/parameters.yaml#/Cursor"
  - $ref: "../data/parameters.yaml#/Count"
  - $ref: "../data/parameters.yaml#/Sort"
  - $ref: "../data/parameters.yaml#/Fields"
  - $ref: "../data/parameters.yaml#/Filter"
  - $ref: "../data/parameters.yaml#/Where"
  - $ref: "../data/parameters.yaml#/Search"
responses:
  "200": { $ref: "../data/responses.yaml#/RecordPage" }
  "400": { $ref: "../shared/responses.yaml#/BadRequest" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  "404": { $ref: "../shared/responses.yaml#/NotFound" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
