WebhookId:
  name: id
  in: path
  required: true
  description: A webhook's id.
  schema: { type: integer, minimum: 1, maximum: 2147483647 }
  example: 1

DeliveryId:
  name: id
  in: path
  required: true
  description: A delivery's id.
  schema: { type: integer, minimum: 1, maximum: 9007199254740991 }
  example: 1
