Aggregate:
  description: One row for each group.
  content:
    application/json:
      schema:
        type: object
        required: [data]
        properties:
          data:
            type: array
            items: { $ref: "schemas.yaml#/AggregateRow" }
      example:
        data:
          - { dimension: PG, period: 2026-03, value: "592.06" }

OneSavedReport:
  description: The report.
  content:
    application/json:
      schema:
        type: object
        required: [data]
        properties:
          data: { $ref: "schemas.yaml#/SavedReport" }
      example:
        data: &saved
          slug: revenue-by-month
          title: Revenue by month
          description: null
          resource: payment
          columns:
            - { name: month, field: payment_date, period: monthly }
            - { name: revenue, field: amount, aggregation: sum }
          where: null
          having: null
          sort: month
          limit: null
          chart: { type: bar, x: month, y: [revenue] }
          visibility: published
          id: mVn0c3Yw7kQ2bT9xLs4RfA
          source: api
          status: ok
          error: null
          created_at: "2026-03-01T10:30:00.000Z"
          updated_at: "2026-03-01T10:30:00.000Z"

SavedReportList:
  description: The reports, by slug.
  content:
    application/json:
      schema:
        type: object
        required: [data]
        properties:
          data:
            type: array
            items: { $ref: "schemas.yaml#/SavedReport" }
      example:
        data: [*saved]
