operationId: createTenant
tags: [Tenants]
summary: Add a tenant
description: Connects to its database once, to check it.
x-access: { scopes: [operator], reach: everything }
requestBody:
  required: true
  content:
    application/json:
      schema:
        type: object
        additionalProperties: false
        required: [name, connection]
        properties:
          name: { type: string, title: "lower-case letters, digits, - and _", pattern: "^[a-z0-9][a-z0-9_-]{0,62}$" }
          connection: { $ref: "schemas.yaml#/Connection" }
          replica: { $ref: "schemas.yaml#/Replica" }
          timezone: { type: string, maxLength: 64, description: An IANA zone. }
          plan: { $ref: "schemas.yaml#/Plan" }
          exposure: { $ref: "schemas.yaml#/Exposure" }
      example: { name: acme, connection: "mysql://rowgate:password@db.example.com/acme", timezone: Europe/Berlin }
responses:
  "201": { $ref: "responses.yaml#/OneTenant" }
  "400": { $ref: "../shared/responses.yaml#/BadRequest" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  "409": { $ref: "../shared/responses.yaml#/Conflict" }
  "422": { $ref: "../shared/responses.yaml#/Unprocessable" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
