openapi: 3.1.0
info:
  title: Rowgate logistics API
  version: "1"
  description: A courier company's shipments, invoices and reports. It answers once the `logistics` module is active.
servers:
  - url: /api/logistics/v1
security:
  - bearer: []
  - apiKey: []
  - session: []
x-problems:
  invalid-transition: [422, Invalid Transition, "Logistics: send one of the statuses in `errors.allowed`."]
tags:
  - name: Shipments
    description: Parcels, their statuses and labels.
  - name: Public tracking
    description: What anyone with a tracking number may see.
  - name: Clients
    description: Who sends parcels and is billed.
  - name: Invoices
    description: Bills and their payments.
  - name: Logistics reports
    description: Figures and files.
  - name: Company
    description: Settings, branches, couriers, members and rates.
paths:
  /shipments:
    get: { $ref: logistics/list-shipments.yaml }
    post: { $ref: logistics/create-shipment.yaml }
  /shipments/{tracking_number}:
    get: { $ref: logistics/get-shipment.yaml }
    patch: { $ref: logistics/update-shipment.yaml }
    delete: { $ref: logistics/delete-shipment.yaml }
  /shipments/{tracking_number}/status:
    patch: { $ref: logistics/change-shipment-status.yaml }
  /shipments/{tracking_number}/exception:
    patch: { $ref: logistics/record-exception.yaml }
  /shipments/{tracking_number}/label:
    get: { $ref: logistics/get-label.yaml }
  /track/{tracking_number}:
    get: { $ref: logistics/track-shipment.yaml }
  /track/{tracking_number}/page:
    get: { $ref: logistics/show-tracking-page.yaml }
  /clients:
    get: { $ref: logistics/list-clients.yaml }
    post: { $ref: logistics/create-client.yaml }
  /clients/{id}:
    get: { $ref: logistics/get-client.yaml }
    put: { $ref: logistics/update-client.yaml }
  /invoices:
    get: { $ref: logistics/list-invoices.yaml }
    post: { $ref: logistics/create-invoice.yaml }
  /invoices/{id}:
    get: { $ref: logistics/get-invoice.yaml }
  /invoices/{id}/send:
    post: { $ref: logistics/send-invoice.yaml }
  /invoices/{id}/cancel:
    post: { $ref: logistics/cancel-invoice.yaml }
  /invoices/{id}/payments:
    post: { $ref: logistics/record-payment.yaml }
  /reports/shipments:
    get: { $ref: logistics/get-shipments-report.yaml }
  /reports/revenue:
    get: { $ref: logistics/get-revenue-report.yaml }
  /reports/exports/{job_id}:
    get: { $ref: logistics/get-export.yaml }
  /settings:
    get: { $ref: logistics/get-settings.yaml }
    patch: { $ref: logistics/update-settings.yaml }
  /branches:
    get: { $ref: logistics/list-branches.yaml }
    post: { $ref: logistics/create-branch.yaml }
  /branches/{id}:
    patch: { $ref: logistics/update-branch.yaml }
    delete: { $ref: logistics/delete-branch.yaml }
  /couriers:
    get: { $ref: logistics/list-couriers.yaml }
    post: { $ref: logistics/create-courier.yaml }
  /couriers/{id}:
    patch: { $ref: logistics/update-courier.yaml }
    delete: { $ref: logistics/delete-courier.yaml }
  /members:
    get: { $ref: logistics/list-members.yaml }
  /members/{user_id}:
    put: { $ref: logistics/save-member.yaml }
    delete: { $ref: logistics/delete-member.yaml }
  /rates:
    get: { $ref: logistics/list-rates.yaml }
  /rates/{service_type}:
    put: { $ref: logistics/save-rate.yaml }
    delete: { $ref: logistics/delete-rate.yaml }
components:
  securitySchemes:
    bearer: { $ref: "shared/security.yaml#/bearer" }
    apiKey: { $ref: "shared/security.yaml#/apiKey" }
    session: { $ref: "shared/security.yaml#/session" }
