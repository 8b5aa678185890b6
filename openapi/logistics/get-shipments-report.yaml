operationId: getLogisticsShipmentsReport
tags: [Logistics reports]
summary: Report on shipments
description: Those created in the period, by their present status.
x-access: { scopes: [logistics.reports:read], reach: all-data }
x-file: true
parameters:
  - { $ref: parameters.yaml#/LogisticsBranchHeader }
  - { $ref: parameters.yaml#/LogisticsReportFrom }
  - { $ref: parameters.yaml#/LogisticsReportTo }
  - { $ref: parameters.yaml#/LogisticsBranchFilter }
  - { $ref: parameters.yaml#/LogisticsClientFilter }
  - { $ref: parameters.yaml#/LogisticsReportFormat }
  - { $ref: parameters.yaml#/LogisticsReportContent }
  - name: service_type
    in: query
    description: Only this service.
    schema: { $ref: schemas.yaml#/LogisticsService }
    example: standard
responses:
  "200": { $ref: responses.yaml#/LogisticsShipmentsReportOrFile }
  "202": { $ref: ../jobs/responses.yaml#/JobAccepted }
  "400": { $ref: ../shared/responses.yaml#/BadRequest }
  "401": { $ref: ../shared/responses.yaml#/Unauthenticated }
  "403": { $ref: ../shared/responses.yaml#/Refused }
  default: { $ref: ../shared/responses.yaml#/Failure }
