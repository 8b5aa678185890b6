operationId: getLogisticsRevenueReport
tags: [Logistics reports]
summary: Report on revenue
description: The invoices issued in the period, less drafts and cancelled ones, with tax. It needs the admin role or the
  accountant grant.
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
  - name: currency
    in: query
    description: The figures are for one currency, by default the company's. Rows are for all by default.
    schema: { $ref: schemas.yaml#/LogisticsCurrency }
    example: USD
responses:
  "200": { $ref: responses.yaml#/LogisticsRevenueReportOrFile }
  "202": { $ref: ../jobs/responses.yaml#/JobAccepted }
  "400": { $ref: ../shared/responses.yaml#/BadRequest }
  "401": { $ref: ../shared/responses.yaml#/Unauthenticated }
  "403": { $ref: ../shared/responses.yaml#/Refused }
  default: { $ref: ../shared/responses.yaml#/Failure }
