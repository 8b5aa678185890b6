OneUser:
  description: The user.
  content:
    application/json:
      schema:
        type: object
        required: [data]
        properties:
          data: { $ref: "schemas.yaml#/User" }
      example:
        data:
          &user {
            id: 2,
            email: sales@example.com,
            name: null,
            role: editor,
            active: true,
            operator: false,
            created_at: "2026-03-01T10:30:00.000Z",
          }

UserList:
  description: The users, oldest first.
  content:
    application/json:
      schema:
        type: object
        required: [data]
        properties:
          data:
            type: array
            items: { $ref: "schemas.yaml#/User" }
      example:
        data: [*user]

OneTenant:
  description: The tenant.
  content:
    application/json:
      schema:
        type: object
        required: [data]
        properties:
          data: { $ref: "schemas.yaml#/Tenant" }
      example:
        data: &tenant
          name: acme
          database: mysql://rowgate@db.example.com/acme
          replica: null
          timezone: Europe/Berlin
          plan: { name: starter, rate_limit: 1000 }
          exposure: null
          created_at: "2026-03-01T10:30:00.000Z"

TenantList:
  description: The tenants, oldest first.
  content:
    application/json:
      schema:
        type: object
        required: [data]
        properties:
          data:
            type: array
            items: { $ref: "schemas.yaml#/Tenant" }
      example:
        data: [*tenant]

Usage:
  description: A row for each token that was used, busiest first.
  content:
    application/json:
      schema:
        type: object
        required: [data]
        properties:
          data:
            type: array
            items: { $ref: "schemas.yaml#/TokenUsage" }
      example:
        data:
          - {
              token_id: 2,
              token_name: website,
              requests: 120,
              writes: 4,
              errors: 1,
              average_ms: 1.9,
              last_used_at: "2026-03-01T10:30:00.000Z",
            }

CurrentSettings:
  description: The settings, with every field.
  content:
    application/json:
      schema:
        type: object
        required: [data]
        properties:
          data: { $ref: "schemas.yaml#/TenantSettings" }
      example:
        data:
          maintenance: false
          maintenance_message: null
          features: { rest: true, batch: true, bulk_writes: false, query_tokens: true }

OneModule:
  description: The module, as it now is.
  content:
    application/json:
      schema:
        type: object
        required: [data]
        properties:
          data: { $ref: "schemas.yaml#/ModuleInfo" }
      example:
        data: &module
          name: loyalty
          description: Points for customers
          version: 1.0.0
          installed_version: 1.0.0
          status: active
          error: null
          requires: { modules: [], tables: [customer] }
          scopes: ["loyalty.points:read"]
          events: []
          reports: []

ModuleList:
  description: The modules.
  content:
    application/json:
      schema:
        type: object
        required: [data]
        properties:
          data:
            type: array
            items: { $ref: "schemas.yaml#/ModuleInfo" }
      example:
        data: [*module]
