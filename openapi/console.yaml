openapi: 3.1.0
info:
  title: Rowgate console
  version: "1"
  description: The console's page and files. They are the same for every database; its data comes from the other APIs.
servers:
  - url: /
security: []
tags:
  - name: Console
    description: A page for people, and the files that it loads.
paths:
  /console:
    get: { $ref: console/show-console.yaml }
  /console/assets/{version}/{file}:
    get: { $ref: console/get-console-asset.yaml }
