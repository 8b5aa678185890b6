operationId: getLogisticsClient
tags: [Clients]
summary: Get a client
description: Each include needs its own read scope, and gives the newest 25 in the caller's branches.
x-access: { scopes: [logistics.clients:read], reach: all-data }
parameters:
  - { $ref: ../shared/parameters.yaml#/NumericId }
  - { $ref: parameters.yaml#/LogisticsBranchHeader }
  - name: include
    in: query
    description: "`shipments`, `invoices` or both."
    schema:
      title: shipments, invoices or both
      type: string
      pattern: ^(shipments|invoices)(,(shipments|invoices))?$
    example: shipments,invoices
responses:
  "200": { $ref: responses.yaml#/LogisticsOneClient }
  "401": { $ref: ../shared/responses.yaml#/Unauthenticated }
  "403": { $ref: ../shared/responses.yaml#/Refused }
  "404": { $ref: ../shared/responses.yaml#/NotFound }
  default: { $ref: ../shared/responses.yaml#/Failure }
