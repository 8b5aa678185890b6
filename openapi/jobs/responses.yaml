OneJob:
  description: The job.
  content:
    application/json:
      schema: &one
        type: object
        required: [data]
        properties:
          data: { $ref: "schemas.yaml#/Job" }
      example:
        data: &completed
          id: 7c1f0d52-93be-4a47-8a0e-5d2b6c41e9f3
          kind: report-export
          status: completed
          progress: { done: 16049, total: 16049 }
          result: { report: payments, format: csv, rows: 16049 }
          error: null
          attempts: 1
          download_url: /api/v1/jobs/7c1f0d52-93be-4a47-8a0e-5d2b6c41e9f3/download
          download_bytes: 612480
          created_at: "2026-03-01T10:30:00.000Z"
          started_at: "2026-03-01T10:30:00.010Z"
          finished_at: "2026-03-01T10:30:01.000Z"
          expires_at: "2026-03-02T10:30:01.000Z"

JobAccepted:
  description: The work goes on as a job.
  headers:
    Location:
      description: The path of the job.
      schema: { type: string }
  content:
    application/json:
      schema: *one
      example:
        data:
          id: 7c1f0d52-93be-4a47-8a0e-5d2b6c41e9f3
          kind: report-export
          status: queued
          progress: { done: 0, total: null }
          result: null
          error: null
          attempts: 0
          download_url: null
          download_bytes: null
          created_at: "2026-03-01T10:30:00.000Z"
          started_at: null
          finished_at: null
          expires_at: "2026-03-08T10:30:00.000Z"

JobPage:
  description: The jobs, newest first.
  content:
    application/json:
      schema:
        type: object
        required: [data, meta]
        properties:
          data:
            type: array
            items: { $ref: "schemas.yaml#/Job" }
          meta:
            type: object
            required: [page, per_page, has_more]
            properties:
              page: { type: integer }
              per_page: { type: integer }
              has_more: { type: boolean }
      example:
        data: [*completed]
        meta: { page: 1, per_page: 100, has_more: false }
