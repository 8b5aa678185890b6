operationId: getTraffic
tags: [Audit]
summary: Count requests over time
description: |
  Counted from the audit log, in buckets that end with the one now under way. It counts requests with a token, and
  those for data or an embed without any credential. An operator's figures include those that belong to no tenant.
x-access: { scopes: [admin], reach: all-data }
parameters:
  - name: period
    in: query
    description: An hour in 60 minutes, a day in 96 quarters of an hour, or a week in 168 hours.
    schema: { type: string, enum: [hour, day, week], default: day }
    example: hour
  - name: all
    in: query
    description: Also counts every other request, such as the console's and others with the cookie login.
    schema: { type: boolean, default: false }
    example: false
responses:
  "200":
    description: Every bucket, oldest first, and their total.
    content:
      application/json:
        schema:
          type: object
          required: [data, meta]
          properties:
            data:
              type: array
              items: { $ref: "schemas.yaml#/Traffic" }
            meta:
              type: object
              required: [bucket_seconds, total]
              properties:
                bucket_seconds: { type: integer }
                total: { $ref: "schemas.yaml#/Traffic" }
        example:
          data:
            - &traffic
              since: "2026-03-01T10:30:00.000Z"
              requests: 120
              client_errors: 2
              server_errors: 0
              average_ms: 1.9
              max_ms: 14.2
          meta: { bucket_seconds: 60, total: *traffic }
  "400": { $ref: "../shared/responses.yaml#/BadRequest" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
