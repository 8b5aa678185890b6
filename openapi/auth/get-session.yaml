operationId: getSession
tags: [Sign-in]
summary: Ask whether this browser is signed in
description: For a page that has just opened, which would otherwise find out by being refused.
x-access: public
x-rate-limit: none
x-audit: false
security: []
responses:
  "200":
    description: How things stand.
    content:
      application/json:
        schema:
          type: object
          required: [data]
          properties:
            data:
              type: object
              required: [signed_in, needs_setup]
              properties:
                signed_in: { type: boolean }
                needs_setup: { type: boolean, description: The server has no operator yet. }
        example:
          data: { signed_in: false, needs_setup: false }
  default: { $ref: "../shared/responses.yaml#/Failure" }
