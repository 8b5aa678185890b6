JobId:
  name: id
  in: path
  required: true
  description: The job's id.
  schema: { type: string }
  example: 7c1f0d52-93be-4a47-8a0e-5d2b6c41e9f3
