ReportBody:
  required: true
  content:
    application/json:
      schema: { $ref: "schemas.yaml#/ReportInput" }
      example:
        slug: revenue-by-month
        title: Revenue by month
        resource: payment
        columns:
          - { name: month, field: payment_date, period: monthly }
          - { name: revenue, field: amount, aggregation: sum }
        where: { payment_date: this year }
        chart: { type: bar, x: month, y: [revenue] }
        visibility: published
