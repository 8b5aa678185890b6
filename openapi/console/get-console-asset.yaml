operationId: getConsoleAsset
tags: [Console]
summary: Get a script, style sheet or licence
description: Under the current version, a file may be cached for ever.
x-access: public
x-rate-limit: none
x-audit: false
parameters:
  - name: version
    in: path
    required: true
    description: A digest of all the files, as the page gives it. Any other text gets the current file, not to be cached.
    schema: { type: string }
    example: latest
  - name: file
    in: path
    required: true
    description: The file's name.
    schema: { type: string }
    example: licences.txt
responses:
  "200":
    description: The file.
    content:
      text/plain:
        schema: { type: string }
        example: The MIT License
      text/css:
        schema: { type: string }
        example: "body { margin: 0 }"
      text/javascript:
        schema: { type: string }
        example: export {};
  "404": { $ref: "../shared/responses.yaml#/NotFound" }
  default: { $ref: "../shared/responses.yaml#/Failure" }
