operationId: cancelLogisticsInvoice
tags: [Invoices]
summary: Cancel an invoice
description: Only one with no payment. Its shipments can then be billed again.
x-access: { scopes: [logistics.invoices:write], reach: all-data }
parameters:
  - { $ref: ../shared/parameters.yaml#/NumericId }
  - { $ref: parameters.yaml#/LogisticsBranchHeader }
  - { $ref: ../data/parameters.yaml#/IdempotencyKey }
responses:
  "200": { $ref: responses.yaml#/LogisticsOneInvoice }
  "401": { $ref: ../shared/responses.yaml#/Unauthenticated }
  "403": { $ref: ../shared/responses.yaml#/Refused }
  "404": { $ref: ../shared/responses.yaml#/NotFound }
  "409": { $ref: ../shared/responses.yaml#/Conflict }
  default: { $ref: ../shared/responses.yaml#/Failure }
