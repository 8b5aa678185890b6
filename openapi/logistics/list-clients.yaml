operationId: listLogisticsClients
tags: [Clients]
summary: List clients
description: By name. All branches share them.
x-access: { scopes: [logistics.clients:read], reach: all-data }
parameters:
  - { $ref: parameters.yaml#/LogisticsBranchHeader }
  - name: search
    in: query
    description: Part of the name, email address or phone number.
    schema: { type: string, maxLength: 200 }
    example: nordlicht
  - name: type
    in: query
    description: Only this type.
    schema: { type: string, enum: [individual, company] }
    example: company
  - name: tag
    in: query
    description: Only those with this tag.
    schema: { $ref: schemas.yaml#/LogisticsTag }
    example: retail
  - { $ref: parameters.yaml#/LogisticsPage }
  - { $ref: parameters.yaml#/LogisticsPerPage }
responses:
  "200": { $ref: responses.yaml#/LogisticsClientPage }
  "400": { $ref: ../shared/responses.yaml#/BadRequest }
  "401": { $ref: ../shared/responses.yaml#/Unauthenticated }
  "403": { $ref: ../shared/responses.yaml#/Refused }
  default: { $ref: ../shared/responses.yaml#/Failure }
