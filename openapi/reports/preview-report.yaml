operationId: previewReport
tags: [Saved reports]
summary: Preview a report
description: Checks a definition and gives its first 200 rows, without saving it.
x-access: { scopes: [admin] }
requestBody: { $ref: "bodies.yaml#/ReportBody" }
responses:
  "200":
    description: The columns and the first rows.
    content:
      application/json:
        schema:
          type: object
          required: [data]
          properties:
            data:
              type: object
              required: [columns, rows, has_more]
              properties:
                columns:
                  type: array
                  items: { $ref: "schemas.yaml#/ReportColumnSchema" }
                rows:
                  type: array
                  items: { $ref: "../data/schemas.yaml#/DataRecord" }
                has_more: { type: boolean }
        example:
          data:
            columns:
              - { name: month, label: month, type: text, period: monthly }
              - { name: revenue, label: revenue, type: decimal, scale: 2 }
            rows: [{ month: 2026-03, revenue: "592.06" }]
            has_more: false
  "400": { $ref: "../shared/responses.yaml#/BadRequest" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  "422": { $ref: "../shared/responses.yaml#/Unprocessable" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
