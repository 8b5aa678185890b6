operationId: updateTenant
tags: [Tenants]
summary: Change a tenant
description: Only the plan of `default` can be changed here. The rest of it comes from the server's settings.
x-access: { scopes: [operator], reach: everything }
parameters:
  - $ref: "parameters.yaml#/TenantName"
requestBody:
  required: true
  content:
    application/json:
      schema:
        type: object
        additionalProperties: false
        properties:
          connection: { $ref: "schemas.yaml#/Connection" }
          replica: { $ref: "schemas.yaml#/Replica" }
          timezone: { type: string, maxLength: 64, description: An IANA zone. }
          plan: { $ref: "schemas.yaml#/Plan" }
          exposure: { $ref: "schemas.yaml#/Exposure" }
      example: { plan: { name: starter, rate_limit: 1000 } }
responses:
  "200": { $ref: "responses.yaml#/OneTenant" }
  "400": { $ref: "../shared/responses.yaml#/BadRequest" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  "404": { $ref: "../shared/responses.yaml#/NotFound" }
  "422": { $ref: "../shared/responses.yaml#/Unprocessable" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
