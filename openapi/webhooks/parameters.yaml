WebhookId:
  name: id
  in: path
  required: true
  description: A webhook's id.
  schema: { type: integer, minimum: 1, maximum: 2147483647 }
  example: 1
