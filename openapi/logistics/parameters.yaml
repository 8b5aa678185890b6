LogisticsBranchHeader:
  name: X-Branch-ID
  in: header
  description: One of the user's branches, or `all` of them. Lists, reports and new records default to the user's own.
  schema:
    title: a branch's id, or all
    type: [integer, string]
    minimum: 1
    maximum: 999999999
    pattern: ^(all|[1-9]\d{0,8})$
  example: 1

LogisticsTrackingNumber:
  name: tracking_number
  in: path
  required: true
  description: In either case.
  schema: { type: string, maxLength: 100 }
  example: TRK7Q2M9XK4D1B8W

LogisticsServicePath:
  name: service_type
  in: path
  required: true
  description: The service.
  schema: { $ref: schemas.yaml#/LogisticsService }
  example: standard

LogisticsUserId:
  name: user_id
  in: path
  required: true
  description: The user's id.
  schema: { $ref: schemas.yaml#/LogisticsId }
  example: 2

LogisticsJobId:
  name: job_id
  in: path
  required: true
  description: The job's id.
  schema: { type: string }
  example: 7c1f0d52-93be-4a47-8a0e-5d2b6c41e9f3

LogisticsPage:
  name: page
  in: query
  description: From 1.
  schema: { type: integer, minimum: 1, maximum: 1000000 }
  example: 1

LogisticsPerPage:
  name: per_page
  in: query
  description: 25 by default.
  schema: { type: integer, minimum: 1, maximum: 100 }
  example: 25

LogisticsBranchFilter:
  name: branch_id
  in: query
  description: Only this branch, in place of the user's own.
  schema: { $ref: schemas.yaml#/LogisticsId }
  example: 1

LogisticsClientFilter:
  name: client_id
  in: query
  description: Only this client's.
  schema: { $ref: schemas.yaml#/LogisticsId }
  example: 1

LogisticsFrom:
  name: date_from
  in: query
  description: The first day.
  schema: { $ref: schemas.yaml#/LogisticsDate }
  example: "2026-04-01"

LogisticsTo:
  name: date_to
  in: query
  description: The last day.
  schema: { $ref: schemas.yaml#/LogisticsDate }
  example: "2026-04-30"

LogisticsReportFrom:
  name: date_from
  in: query
  required: true
  description: The first day.
  schema: { $ref: schemas.yaml#/LogisticsDate }
  example: "2026-04-01"

LogisticsReportTo:
  name: date_to
  in: query
  required: true
  description: The last day.
  schema: { $ref: schemas.yaml#/LogisticsDate }
  example: "2026-04-30"

LogisticsReportFormat:
  name: format
  in: query
  description: "`json` gives the figures, and the others a file. Over 5,000 rows, a job makes it."
  schema: { type: string, enum: [json, csv, xlsx, pdf] }
  example: json

LogisticsReportContent:
  name: content
  in: query
  description: "What a file holds: a row for each record, which is the default, or the figures."
  schema: { type: string, enum: [rows, summary] }
  example: summary

LogisticsTenant:
  name: tenant
  in: query
  description: The tenant's name, unless it is the default one.
  schema: { type: string, maxLength: 100 }
  example: default
