operationId: getLogisticsInvoice
tags: [Invoices]
summary: Get an invoice
description: With its lines and payments.
x-access: { scopes: [logistics.invoices:read], reach: all-data }
x-file: true
parameters:
  - { $ref: ../shared/parameters.yaml#/NumericId }
  - { $ref: parameters.yaml#/LogisticsBranchHeader }
  - name: format
    in: query
    description: "`pdf` gives the document, which counts as an export."
    schema: { type: string, enum: [json, pdf] }
    example: json
responses:
  "200": { $ref: responses.yaml#/LogisticsInvoiceOrPdf }
  "401": { $ref: ../shared/responses.yaml#/Unauthenticated }
  "403": { $ref: ../shared/responses.yaml#/Refused }
  "404": { $ref: ../shared/responses.yaml#/NotFound }
  default: { $ref: ../shared/responses.yaml#/Failure }
