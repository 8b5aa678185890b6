operationId: createImport
tags: [Imports]
summary: Import files
description: |
  Takes a CSV, TSV, XLSX, JSON or NDJSON file as the body, or several as multipart, up to 200 MB in all. The content
  decides the format. By default a bad row means that nothing is written.
x-access: { scopes: [tables, write] }
x-features: [rest]
x-upload: true
parameters:
  - name: resource
    in: query
    description: Where the rows go. Without it, each file or sheet goes to the resource of its name.
    schema: { type: string, minLength: 1 }
    example: actor
  - name: mode
    in: query
    description: With `upsert`, a row that matches a record changes it. The default is `insert`.
    schema: { $ref: "schemas.yaml#/ImportMode" }
    example: upsert
  - name: match
    in: query
    description: The columns that an upsert matches on, as one CSV record. The default is the key.
    schema: { type: string, minLength: 1 }
    example: first_name,last_name
  - name: on_error
    in: query
    description: With `skip`, good rows are committed 1,000 at a time and the others become the job's download.
    schema: { $ref: "schemas.yaml#/ImportOnError" }
    example: skip
  - name: dry_run
    in: query
    description: Says what would happen, and keeps nothing.
    schema: { type: boolean }
    example: false
  - name: wait
    in: query
    description: Answers when the job has ended, with the job or its problem.
    schema: { type: boolean }
    example: true
  - name: filename
    in: query
    description: The name of a file that is sent as the body.
    schema: { type: string, minLength: 1, maxLength: 255 }
    example: actor.csv
  - name: sheet
    in: query
    description: The only sheet to import.
    schema: { type: string, minLength: 1 }
    example: actor
  - name: sheets
    in: query
    description: |
      A JSON object. For a sheet's name it gives a resource, null to leave the sheet out, or an object with any of
      `resource`, `match`, `mapping`, `encoding`, `quote`, `escape`, `decimal`, `date_order`, `date_serials`,
      `null_values`, `header_row`, `keep_rows` and `skip_rows`.
    schema: { type: string }
    example: '{"Cast":"actor","Notes":null}'
  - name: mapping
    in: query
    description: A JSON object that gives the column for a header, or null to leave it out. Others go by their names.
    schema: { type: string }
    example: '{"Surname":"last_name"}'
  - name: format
    in: query
    description: Where the content leaves it in doubt.
    schema: { $ref: "schemas.yaml#/ImportFormat" }
    example: csv
  - name: encoding
    in: query
    description: The character set of a text file. Where it had to be guessed, the sheet has an `encoding_guess`.
    schema: { type: string, minLength: 1, maxLength: 40 }
    example: windows-1252
  - name: delimiter
    in: query
    description: What stands between the cells of a text file.
    schema: { type: string, minLength: 1, maxLength: 10 }
    example: ";"
  - name: quote
    in: query
    description: The quotes that enclose a cell of a text file.
    schema: { $ref: "schemas.yaml#/ImportQuote" }
    example: double
  - name: escape
    in: query
    description: How a quote is written inside a cell, twice or after a backslash.
    schema: { $ref: "schemas.yaml#/ImportEscape" }
    example: doubled
  - name: decimal
    in: query
    description: The decimal mark, which settles `1,234`.
    schema: { $ref: "schemas.yaml#/DecimalMark" }
    example: comma
  - name: date_order
    in: query
    description: The order of day, month and year, which settles `03/04/2026`.
    schema: { $ref: "schemas.yaml#/DateOrder" }
    example: dmy
  - name: date_serials
    in: query
    description: Reads a number in a column of dates or times as Excel's count of days from this year.
    schema: { $ref: "schemas.yaml#/DateSerials" }
    example: 1900
  - name: null_values
    in: query
    description: What stands for an empty cell outside columns of text, as one CSV record. Case does not matter.
    schema: { type: string, minLength: 1, maxLength: 1000 }
    example: N/A,-
  - name: header_row
    in: query
    description: The row that has the headers, counted from 1. With 0 there is none.
    schema: { type: integer, minimum: 0 }
    example: 1
  - name: keep_rows
    in: query
    description: Rows that are records, though they look like totals or footers. Numbers and ranges. `1-` is every row.
    schema: { type: string, minLength: 1, maxLength: 1000 }
    example: 2,7-9
  - name: skip_rows
    in: query
    description: Rows to leave out. Numbers and ranges, with commas between. `40-` goes to the end.
    schema: { type: string, minLength: 1, maxLength: 1000 }
    example: 12,40-
  - $ref: "../data/parameters.yaml#/IdempotencyKey"
requestBody:
  content:
    text/csv:
      schema: { type: string }
      example: "first_name,last_name\r\nAda,Lovelace\r\n"
    application/json:
      schema:
        type: array
        items: { type: object, additionalProperties: true }
      example: [{ first_name: Ada, last_name: Lovelace }]
    application/octet-stream:
      schema: { type: string, format: binary }
      example: PK
    multipart/form-data:
      schema:
        type: object
        properties:
          file:
            description: Up to 50, each with its file name.
            type: array
            items: { type: string, format: binary }
          mapping: { type: string, description: "As the parameter, where that would be too long." }
          sheets: { type: string, description: "As the parameter, where that would be too long." }
      example: { file: ["first_name,last_name\r\nAda,Lovelace\r\n"] }
responses:
  "200":
    description: With `wait`, the completed job.
    headers: &headers
      Location:
        description: The path of the job.
        schema: { type: string }
      X-Idempotent-Replay: { $ref: "../data/headers.yaml#/IdempotentReplay" }
    content:
      application/json:
        schema: &job
          type: object
          required: [data]
          properties:
            data: { $ref: "schemas.yaml#/ImportJob" }
        example:
          data:
            id: 7c1f0d52-93be-4a47-8a0e-5d2b6c41e9f3
            kind: import
            status: completed
            progress: { done: 1, total: 1 }
            result:
              dry_run: false
              mode: insert
              on_error: abort
              rows: 1
              created: 1
              updated: 0
              unchanged: 0
              rejected: 0
              error_count: 0
              errors: []
              sheets:
                - name: actor
                  file: actor.csv
                  resource: actor
                  after: []
                  match: []
                  mapping: [{ header: first_name, column: first_name }, { header: last_name, column: last_name }]
                  settled: { format: csv, encoding: utf-8, delimiter: ",", header_row: 1 }
                  first_rows: []
                  rows: 1
                  created: 1
                  updated: 0
                  unchanged: 0
                  rejected: 0
            error: null
            attempts: 1
            download_url: null
            download_bytes: null
            created_at: "2026-03-01T10:30:00.000Z"
            started_at: "2026-03-01T10:30:00.010Z"
            finished_at: "2026-03-01T10:30:01.000Z"
            expires_at: "2026-03-02T10:30:01.000Z"
  "202":
    description: The import goes on as a job.
    headers: *headers
    content:
      application/json:
        schema: *job
        example:
          data:
            id: 7c1f0d52-93be-4a47-8a0e-5d2b6c41e9f3
            kind: import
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
  "400": { $ref: "../shared/responses.yaml#/BadRequest" }
  "401": { $ref: "../shared/responses.yaml#/Unauthenticated" }
  "403": { $ref: "../shared/responses.yaml#/Refused" }
  "404": { $ref: "../shared/responses.yaml#/NotFound" }
  "422": { $ref: "../shared/responses.yaml#/Unprocessable" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
