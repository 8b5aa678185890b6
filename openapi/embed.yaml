openapi: 3.1.0
info:
  title: Rowgate embeds
  version: "1"
  description: Reports as pages, to put in a frame on another site.
servers:
  - url: /embed
security: []
tags:
  - name: Embeds
    description: The pages, and the files that they load.
paths:
  /report/{slug}:
    get: { $ref: embed/show-report.yaml }
  /assets/{version}/{file}:
    get: { $ref: embed/get-embed-asset.yaml }
