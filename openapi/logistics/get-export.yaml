operationId: getLogisticsExport
tags: [Logistics reports]
summary: Get a report's job
description: The same as `GET /api/v1/jobs/{id}`.
x-access: { scopes: [logistics.reports:read], reach: all-data }
parameters:
  - { $ref: parameters.yaml#/LogisticsJobId }
responses:
  "200": { $ref: ../jobs/responses.yaml#/OneJob }
  "401": { $ref: ../shared/responses.yaml#/Unauthenticated }
  "403": { $ref: ../shared/responses.yaml#/Refused }
  "404": { $ref: ../shared/responses.yaml#/NotFound }
  default: { $ref: ../shared/responses.yaml#/Failure }
