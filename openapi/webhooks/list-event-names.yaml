operationId: listEventNames
tags: [Webhooks]
summary: List the events
description: Rowgate's own, and those of the tenant's active modules.
x-access: { scopes: [admin] }
responses:
  "200":
    description: Their names.
    content:
      application/json:
        schema:
          type: object
          required: [data]
          properties:
            data:
              type: array
              items: { type: string }
        example:
          data: [table.create, table.update, table.delete, member.joined, member.left]
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
