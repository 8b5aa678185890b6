ImportMode: { type: string, enum: [insert, upsert] }
ImportOnError: { type: string, enum: [abort, skip] }
ImportFormat: { type: string, enum: [csv, tsv, xlsx, json, ndjson] }
DecimalMark: { type: string, enum: [point, comma] }
DateOrder: { type: string, enum: [dmy, mdy, ymd] }
DateSerials: { type: integer, enum: [1900, 1904] }
ImportQuote: { type: string, enum: [double, single] }
ImportEscape: { type: string, enum: [doubled, backslash] }

ImportJob:
  description: A job of the kind `import`.
  allOf:
    - $ref: "../jobs/schemas.yaml#/Job"
    - type: object
      required: [result]
      properties:
        result:
          oneOf:
            - $ref: "#/ImportResult"
            - type: "null"

ImportResult:
  description: What an import did or, in a dry run, what it would do with the good rows.
  type: object
  required: [dry_run, mode, on_error, rows, created, updated, unchanged, rejected, error_count, errors, sheets]
  properties:
    dry_run: { type: boolean }
    mode: { $ref: "#/ImportMode" }
    on_error: { $ref: "#/ImportOnError" }
    rows: { type: integer }
    created: { type: integer }
    updated: { type: integer }
    unchanged: { type: integer, description: Rows that matched a record which already had their values. }
    rejected: { type: integer }
    error_count: { type: integer, description: A rejected row has one error or more. }
    errors:
      description: The first 100.
      type: array
      items: { $ref: "#/ImportRowError" }
    sheets:
      description: In the order in which they are written.
      type: array
      items: { $ref: "#/ImportSheet" }

ImportRowError:
  type: object
  required: [sheet, row, column, message]
  properties:
    sheet: { type: string }
    row: { type: integer, description: As a spreadsheet program numbers it. }
    column: { type: [string, "null"], description: Null where the row as a whole is at fault. }
    message: { type: string, description: "A sentence, which starts with the column's name if there is one." }

ImportSheet:
  description: A sheet of an XLSX file, or any other file.
  type: object
  required:
    [name, file, resource, after, match, mapping, settled, first_rows, rows, created, updated, unchanged, rejected]
  properties:
    name: { type: string }
    file: { type: string }
    resource: { type: string }
    after:
      description: The earlier sheets that it refers to.
      type: array
      items: { type: string }
    match:
      description: The columns that an upsert matches on.
      type: array
      items: { type: string }
    mapping:
      type: array
      items:
        type: object
        required: [header, column]
        properties:
          header: { type: string }
          column: { type: [string, "null"], description: Null for one that is left out. }
    settled:
      description: How it was read, whether that was given or worked out.
      type: object
      properties:
        format: { $ref: "#/ImportFormat" }
        encoding: { type: string }
        delimiter: { type: string }
        quote: { $ref: "#/ImportQuote" }
        escape: { $ref: "#/ImportEscape" }
        decimal: { $ref: "#/DecimalMark" }
        date_order: { $ref: "#/DateOrder" }
        header_row: { type: integer }
    encoding_guess: { $ref: "#/EncodingGuess" }
    left_out: { $ref: "#/LeftOutRows" }
    first_rows:
      description: In a dry run, up to 10 rows as they were read. Long values are cut short.
      type: array
      items:
        type: object
        required: [row, record]
        properties:
          row: { type: integer }
          record: { type: object, additionalProperties: true }
    rows: { type: integer }
    created: { type: integer }
    updated: { type: integer }
    unchanged: { type: integer }
    rejected: { type: integer }

EncodingGuess:
  description: Present where the file is not Unicode, and the request names no encoding.
  type: object
  required: [encoding, sample, alternatives, message]
  properties:
    encoding: { type: string }
    sample: { type: string, description: "Some words that depend on the encoding, as they were read." }
    alternatives:
      description: The same words in up to five other encodings, the likeliest first.
      type: array
      items:
        type: object
        required: [encoding, sample]
        properties:
          encoding: { type: string }
          sample: { type: string }
    message: { type: string }

LeftOutRows:
  description: Present where rows below the header were not taken for records. They are in none of the other counts.
  type: object
  required: [count, rows]
  properties:
    count: { type: integer }
    rows:
      description: The first 100.
      type: array
      items:
        type: object
        required: [row, reason, text]
        properties:
          row: { type: integer }
          reason: { type: string, enum: [total, footer, skip_rows] }
          text: { type: string, description: "The row's cells, cut short." }
