operationId: createLogisticsInvoice
tags: [Invoices]
summary: Create an invoice
description: A draft, from either `shipment_ids` or `line_items`. The shipments must be the client's, of one branch and
  currency, and not yet billed. `tax_rate` is a percentage.
x-access: { scopes: [logistics.invoices:write], reach: all-data }
parameters:
  - { $ref: parameters.yaml#/LogisticsBranchHeader }
  - { $ref: ../data/parameters.yaml#/IdempotencyKey }
requestBody:
  required: true
  content:
    application/json:
      schema: { $ref: schemas.yaml#/LogisticsInvoiceInput }
      example: { client_id: 1, shipment_ids: [1], tax_rate: 9 }
responses:
  "201": { $ref: responses.yaml#/LogisticsOneInvoice }
  "401": { $ref: ../shared/responses.yaml#/Unauthenticated }
  "403": { $ref: ../shared/responses.yaml#/Refused }
  "409": { $ref: ../shared/responses.yaml#/Conflict }
  "422": { $ref: ../shared/responses.yaml#/Unprocessable }
  default: { $ref: ../shared/responses.yaml#/Failure }
