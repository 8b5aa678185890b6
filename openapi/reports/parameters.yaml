ReportSlug:
  name: slug
  in: path
  required: true
  description: A report, as `GET /reports` names it.
  schema: { type: string }
  example: revenue-by-month

Dimension:
  name: dimension
  in: query
  description: The column to group by. Dots follow relations.
  schema: { type: string }
  example: rating

Measure:
  name: measure
  in: query
  description: The column to aggregate. Dots follow relations. Without it, records are counted.
  schema: { type: string }
  example: rental_rate

AggregateWith:
  name: aggregation
  in: query
  description: By default `sum`, or `count` where there is no measure.
  schema: { $ref: "schemas.yaml#/Aggregation" }
  example: sum

GroupPeriod:
  name: period
  in: query
  description: Groups by the day, ISO week, month, quarter or year of `date_field`.
  schema: { $ref: "schemas.yaml#/Period" }
  example: monthly

DateField:
  name: date_field
  in: query
  description: The column that periods are taken from. By default, the first date column.
  schema: { type: string }
  example: last_update

GroupSort:
  name: sort
  in: query
  description: "`dimension`, `period` or `value`, with `-` for descending. By default, period and then dimension."
  schema: { type: string }
  example: -value

GroupLimit:
  name: limit
  in: query
  description: Keeps only the first groups. Without it, more than 10,000 are refused.
  schema: { type: integer, minimum: 1, maximum: 10000 }
  example: 10
