operationId: listLogisticsInvoices
tags: [Invoices]
summary: List invoices
description: Newest first. The dates are those of issue.
x-access: { scopes: [logistics.invoices:read], reach: all-data }
parameters:
  - { $ref: parameters.yaml#/LogisticsBranchHeader }
  - name: status
    in: query
    description: Only those in this status.
    schema: { $ref: schemas.yaml#/LogisticsInvoiceStatus }
    example: sent
  - { $ref: parameters.yaml#/LogisticsClientFilter }
  - { $ref: parameters.yaml#/LogisticsBranchFilter }
  - { $ref: parameters.yaml#/LogisticsFrom }
  - { $ref: parameters.yaml#/LogisticsTo }
  - name: overdue_only
    in: query
    description: Only those that are unpaid after their due date.
    schema: { type: boolean }
    example: false
  - { $ref: parameters.yaml#/LogisticsPage }
  - { $ref: parameters.yaml#/LogisticsPerPage }
responses:
  "200": { $ref: responses.yaml#/LogisticsInvoicePage }
  "400": { $ref: ../shared/responses.yaml#/BadRequest }
  "401": { $ref: ../shared/responses.yaml#/Unauthenticated }
  "403": { $ref: ../shared/responses.yaml#/Refused }
  default: { $ref: ../shared/responses.yaml#/Failure }
