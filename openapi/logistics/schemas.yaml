LogisticsId:
  type: integer
  minimum: 1
  maximum: 2147483647

LogisticsNumber:
  description: A decimal number that is not negative, as a string or a number. Too many decimals are refused, never rounded.
  type: [string, number]
  maxLength: 40

LogisticsMoney:
  type: string
  description: A decimal number with as many decimals as its currency has.

LogisticsCurrency:
  title: an ISO 4217 code, such as USD
  type: string
  pattern: ^[A-Z]{3}$

LogisticsDate:
  title: a date, such as 2026-03-01
  type: string
  pattern: ^[12]\d{3}-\d\d-\d\d$

LogisticsService:
  title: lower-case letters, digits and _, such as same_day
  type: string
  pattern: ^[a-z][a-z0-9_]{0,39}$

LogisticsTag:
  title: lower-case letters, digits and -, such as e-commerce
  type: string
  pattern: ^[a-z0-9][a-z0-9-]{0,39}$

LogisticsTerms:
  title: due_on_receipt, or net_ and a number of days
  type: string
  pattern: ^(due_on_receipt|net_[1-9]\d{0,2})$

LogisticsStatus:
  type: string
  enum:
    - created
    - picked_up
    - in_transit
    - out_for_delivery
    - delivered
    - exception
    - on_hold
    - returned

LogisticsInvoiceStatus:
  type: string
  enum: [draft, sent, paid, overdue, cancelled]

LogisticsSettings:
  type: object
  required: [company_name, company_address, currency, tax_rate, public_tracking]
  properties:
    company_name: { type: [string, "null"] }
    company_address: { type: [string, "null"] }
    currency: { type: string }
    tax_rate: { type: string }
    public_tracking: { type: boolean }

LogisticsSettingsChanges:
  type: object
  additionalProperties: false
  properties:
    company_name: { type: [string, "null"], maxLength: 200 }
    company_address: { type: [string, "null"], maxLength: 500 }
    currency: { $ref: "#/LogisticsCurrency" }
    tax_rate: { $ref: "#/LogisticsNumber" }
    public_tracking: { type: boolean }

LogisticsBranch:
  type: object
  required: [id, name, phone, address, active]
  properties:
    id: { type: integer }
    name: { type: string }
    phone: { type: [string, "null"] }
    address: { type: [string, "null"] }
    active: { type: boolean }

LogisticsBranchInput:
  type: object
  additionalProperties: false
  required: [name]
  properties:
    name:
      title: text that is not blank
      type: string
      maxLength: 200
      pattern: \S
    phone: { type: [string, "null"], maxLength: 40 }
    address: { type: [string, "null"], maxLength: 255 }
    active: { type: boolean, description: An inactive branch takes no new shipments. }

LogisticsBranchChanges:
  type: object
  additionalProperties: false
  properties:
    name:
      title: text that is not blank
      type: string
      maxLength: 200
      pattern: \S
    phone: { type: [string, "null"], maxLength: 40 }
    address: { type: [string, "null"], maxLength: 255 }
    active: { type: boolean, description: An inactive branch takes no new shipments. }

LogisticsCourier:
  type: object
  required: [id, name, phone, branch_id, active]
  properties:
    id: { type: integer }
    name: { type: string }
    phone: { type: [string, "null"] }
    branch_id: { type: integer }
    active: { type: boolean }

LogisticsCourierInput:
  type: object
  additionalProperties: false
  required: [name]
  properties:
    name:
      title: text that is not blank
      type: string
      maxLength: 200
      pattern: \S
    phone: { type: [string, "null"], maxLength: 40 }
    branch_id: { $ref: "#/LogisticsId" }
    active: { type: boolean, description: An inactive courier cannot be assigned. }

LogisticsCourierChanges:
  type: object
  additionalProperties: false
  properties:
    name:
      title: text that is not blank
      type: string
      maxLength: 200
      pattern: \S
    phone: { type: [string, "null"], maxLength: 40 }
    branch_id: { $ref: "#/LogisticsId" }
    active: { type: boolean, description: An inactive courier cannot be assigned. }

LogisticsMember:
  type: object
  required: [user_id, branch_ids, accountant]
  properties:
    user_id: { type: integer }
    branch_ids: { type: array, items: { type: integer } }
    accountant: { type: boolean }

LogisticsMemberInput:
  type: object
  additionalProperties: false
  required: [branch_ids]
  properties:
    branch_ids:
      type: array
      minItems: 1
      maxItems: 500
      uniqueItems: true
      items: { $ref: "#/LogisticsId" }
      description: The first is the user's own.
    accountant: { type: boolean, description: May read the revenue of these branches. }

LogisticsRate:
  type: object
  required: [service_type, currency, base_price, price_per_kg, transit_days]
  properties:
    service_type: { type: string }
    currency: { type: string }
    base_price: { $ref: "#/LogisticsMoney" }
    price_per_kg: { $ref: "#/LogisticsMoney" }
    transit_days: { type: integer }

LogisticsRateInput:
  type: object
  additionalProperties: false
  required: [base_price, transit_days]
  properties:
    currency: { $ref: "#/LogisticsCurrency" }
    base_price: { $ref: "#/LogisticsNumber" }
    price_per_kg: { $ref: "#/LogisticsNumber" }
    transit_days: { type: integer, minimum: 0, maximum: 365 }

LogisticsShipment:
  type: object
  required:
    - id
    - tracking_number
    - tracking_url
    - status
    - status_label
    - service_type
    - sender
    - receiver
    - package
    - courier
    - branch_id
    - price
    - currency
    - invoice_id
    - reference_number
    - notes
    - exception_reason
    - reattempt_date
    - estimated_delivery
    - delivered_at
    - created_at
    - updated_at
  properties:
    id: { type: integer }
    tracking_number: { type: string }
    tracking_url: { type: string, description: The path of its public page. }
    status: { $ref: "#/LogisticsStatus" }
    status_label: { type: string }
    service_type: { type: string }
    sender:
      type: object
      required:
        - client_id
        - name
        - phone
        - email
        - address
        - street
        - city
        - state
        - postal_code
        - country
      properties:
        client_id: { type: [integer, "null"] }
        name: { type: string }
        phone: { type: [string, "null"] }
        email: { type: [string, "null"] }
        address: { type: string, description: The whole address on one line. }
        street: { type: string }
        city: { type: [string, "null"] }
        state: { type: [string, "null"] }
        postal_code: { type: [string, "null"] }
        country: { type: [string, "null"] }
    receiver:
      type: object
      required:
        - name
        - phone
        - email
        - address
        - street
        - city
        - state
        - postal_code
        - country
      properties:
        name: { type: string }
        phone: { type: [string, "null"] }
        email: { type: [string, "null"] }
        address: { type: string, description: The whole address on one line. }
        street: { type: string }
        city: { type: [string, "null"] }
        state: { type: [string, "null"] }
        postal_code: { type: [string, "null"] }
        country: { type: [string, "null"] }
    package:
      type: object
      required:
        - weight_kg
        - dimensions_cm
        - description
        - fragile
        - pieces
        - cod_amount
        - declared_value
      properties:
        weight_kg: { type: number }
        dimensions_cm:
          type: object
          required: [l, w, h]
          properties:
            l: { type: [number, "null"] }
            w: { type: [number, "null"] }
            h: { type: [number, "null"] }
        description: { type: [string, "null"] }
        fragile: { type: boolean }
        pieces: { type: integer }
        cod_amount: { oneOf: [{ $ref: "#/LogisticsMoney" }, { type: "null" }] }
        declared_value: { oneOf: [{ $ref: "#/LogisticsMoney" }, { type: "null" }] }
    courier:
      oneOf:
        - type: object
          required: [id, name]
          properties:
            id: { type: integer }
            name: { type: string }
        - { type: "null" }
    branch_id: { type: integer }
    price: { $ref: "#/LogisticsMoney" }
    currency: { type: string }
    invoice_id: { type: [integer, "null"] }
    reference_number: { type: [string, "null"] }
    notes: { type: [string, "null"] }
    exception_reason: { type: [string, "null"] }
    reattempt_date: { type: [string, "null"], format: date }
    estimated_delivery: { type: string, format: date }
    delivered_at: { type: [string, "null"], format: date-time }
    created_at: { type: string, format: date-time }
    updated_at: { type: string, format: date-time }
    activity_log:
      type: array
      items:
        type: object
        required: [status, label, timestamp, user, note]
        properties:
          status: { $ref: "#/LogisticsStatus" }
          label: { type: string }
          timestamp: { type: string, format: date-time }
          user: { type: string }
          note: { type: [string, "null"] }
      description: Oldest first. Lists leave it out.

LogisticsShipmentInput:
  type: object
  additionalProperties: false
  required: [sender, receiver, package]
  properties:
    sender:
      type: object
      additionalProperties: false
      required: [name, address]
      properties:
        client_id: { oneOf: [{ $ref: "#/LogisticsId" }, { type: "null" }] }
        name:
          title: text that is not blank
          type: string
          maxLength: 200
          pattern: \S
        phone: { type: [string, "null"], maxLength: 40 }
        email:
          title: an email address
          type: [string, "null"]
          maxLength: 254
          pattern: ^[^\s@]+@[^\s@]+$
        address:
          title: text that is not blank
          type: string
          maxLength: 255
          pattern: \S
        city: { type: [string, "null"], maxLength: 100 }
        state: { type: [string, "null"], maxLength: 100 }
        postal_code: { type: [string, "null"], maxLength: 20 }
        country:
          title: two capital letters, such as US
          type: [string, "null"]
          pattern: ^[A-Z]{2}$
    receiver:
      type: object
      additionalProperties: false
      required: [name, phone, address]
      properties:
        name:
          title: text that is not blank
          type: string
          maxLength: 200
          pattern: \S
        phone:
          title: text that is not blank
          type: string
          maxLength: 40
          pattern: \S
        email:
          title: an email address
          type: [string, "null"]
          maxLength: 254
          pattern: ^[^\s@]+@[^\s@]+$
        address:
          title: text that is not blank
          type: string
          maxLength: 255
          pattern: \S
        city: { type: [string, "null"], maxLength: 100 }
        state: { type: [string, "null"], maxLength: 100 }
        postal_code: { type: [string, "null"], maxLength: 20 }
        country:
          title: two capital letters, such as US
          type: [string, "null"]
          pattern: ^[A-Z]{2}$
    package:
      type: object
      additionalProperties: false
      required: [weight_kg]
      properties:
        weight_kg: { $ref: "#/LogisticsNumber" }
        length_cm: { oneOf: [{ $ref: "#/LogisticsNumber" }, { type: "null" }] }
        width_cm: { oneOf: [{ $ref: "#/LogisticsNumber" }, { type: "null" }] }
        height_cm: { oneOf: [{ $ref: "#/LogisticsNumber" }, { type: "null" }] }
        description: { type: [string, "null"], maxLength: 255 }
        fragile: { type: boolean }
        cod_amount: { oneOf: [{ $ref: "#/LogisticsNumber" }, { type: "null" }] }
        declared_value: { oneOf: [{ $ref: "#/LogisticsNumber" }, { type: "null" }] }
        pieces: { type: integer, minimum: 1, maximum: 9999 }
    service_type: { $ref: "#/LogisticsService" }
    branch_id: { $ref: "#/LogisticsId" }
    courier_id: { oneOf: [{ $ref: "#/LogisticsId" }, { type: "null" }] }
    notes: { type: [string, "null"], maxLength: 2000 }
    reference_number: { type: [string, "null"], maxLength: 100 }
    timestamp: { $ref: ../shared/schemas.yaml#/Moment }

LogisticsShipmentChanges:
  type: object
  additionalProperties: false
  properties:
    courier_id: { oneOf: [{ $ref: "#/LogisticsId" }, { type: "null" }] }
    notes: { type: [string, "null"], maxLength: 2000 }
    reference_number: { type: [string, "null"], maxLength: 100 }

LogisticsStatusChange:
  type: object
  additionalProperties: false
  required: [status]
  properties:
    status: { $ref: "#/LogisticsStatus" }
    expected_status: { $ref: "#/LogisticsStatus" }
    note: { type: [string, "null"], maxLength: 2000 }
    timestamp: { $ref: ../shared/schemas.yaml#/Moment }

LogisticsException:
  type: object
  additionalProperties: false
  required: [exception_reason]
  properties:
    exception_reason:
      type: string
      enum:
        - address_not_found
        - recipient_unavailable
        - refused_delivery
        - access_denied
        - damaged_in_transit
        - incorrect_address
        - business_closed
        - weather_delay
        - other
    expected_status: { $ref: "#/LogisticsStatus" }
    note: { type: [string, "null"], maxLength: 2000 }
    reattempt_date: { oneOf: [{ $ref: "#/LogisticsDate" }, { type: "null" }] }
    timestamp: { $ref: ../shared/schemas.yaml#/Moment }

LogisticsTracking:
  type: object
  required: [tracking_number, status, status_label, estimated_delivery, receiver_city, events]
  properties:
    tracking_number: { type: string }
    status: { $ref: "#/LogisticsStatus" }
    status_label: { type: string }
    estimated_delivery: { type: string, format: date }
    receiver_city: { type: [string, "null"] }
    events:
      type: array
      items:
        type: object
        required: [status, label, timestamp, location]
        properties:
          status: { $ref: "#/LogisticsStatus" }
          label: { type: string }
          timestamp: { type: string, format: date-time }
          location: { type: [string, "null"] }

LogisticsClient:
  type: object
  required:
    - id
    - type
    - name
    - email
    - phone
    - default_address
    - address
    - city
    - state
    - postal_code
    - country
    - company_name
    - vat_number
    - currency
    - credit_limit
    - outstanding_balance
    - balances
    - credit_status
    - payment_terms
    - tags
    - portal_access
    - notes
    - created_at
  properties:
    id: { type: integer }
    type: { type: string, enum: [individual, company] }
    name: { type: string }
    email: { type: [string, "null"] }
    phone: { type: [string, "null"] }
    default_address: { type: [string, "null"], description: The whole address on one line. }
    address: { type: [string, "null"] }
    city: { type: [string, "null"] }
    state: { type: [string, "null"] }
    postal_code: { type: [string, "null"] }
    country: { type: [string, "null"] }
    company_name: { type: [string, "null"] }
    vat_number: { type: [string, "null"] }
    currency: { type: string }
    credit_limit: { oneOf: [{ $ref: "#/LogisticsMoney" }, { type: "null" }] }
    outstanding_balance: { $ref: "#/LogisticsMoney" }
    balances:
      type: array
      items:
        type: object
        required: [currency, outstanding]
        properties:
          currency: { type: string }
          outstanding: { $ref: "#/LogisticsMoney" }
      description: What is owed to the caller's branches in each currency.
    credit_status:
      type: string
      enum: [ok, warning, exceeded]
      description: "By what is owed to all branches in the client's currency: `warning` from 80% of the limit."
    payment_terms: { type: string }
    tags: { type: array, items: { type: string } }
    portal_access: { type: boolean }
    notes: { type: [string, "null"] }
    created_at: { type: string, format: date-time }
    shipments:
      type: object
      required: [data, total, next]
      properties:
        data: { type: array, items: { $ref: "#/LogisticsShipment" } }
        total: { type: integer }
        next:
          type: [string, "null"]
          description: The path of the second page, if there is one.
    invoices:
      type: object
      required: [data, total, next]
      properties:
        data: { type: array, items: { $ref: "#/LogisticsInvoice" } }
        total: { type: integer }
        next:
          type: [string, "null"]
          description: The path of the second page, if there is one.

LogisticsClientInput:
  type: object
  additionalProperties: false
  required: [name]
  properties:
    type: { type: string, enum: [individual, company] }
    name:
      title: text that is not blank
      type: string
      maxLength: 200
      pattern: \S
    email:
      title: an email address
      type: [string, "null"]
      maxLength: 254
      pattern: ^[^\s@]+@[^\s@]+$
    phone: { type: [string, "null"], maxLength: 40 }
    address: { type: [string, "null"], maxLength: 255 }
    city: { type: [string, "null"], maxLength: 100 }
    state: { type: [string, "null"], maxLength: 100 }
    postal_code: { type: [string, "null"], maxLength: 20 }
    country:
      title: two capital letters, such as US
      type: [string, "null"]
      pattern: ^[A-Z]{2}$
    company_name: { type: [string, "null"], maxLength: 200 }
    vat_number: { type: [string, "null"], maxLength: 40 }
    currency: { $ref: "#/LogisticsCurrency" }
    credit_limit: { oneOf: [{ $ref: "#/LogisticsNumber" }, { type: "null" }] }
    payment_terms: { $ref: "#/LogisticsTerms" }
    tags: { type: array, maxItems: 20, items: { $ref: "#/LogisticsTag" } }
    portal_access:
      type: boolean
      description: Kept for your own portal. It gives no access here.
    notes: { type: [string, "null"], maxLength: 2000 }

LogisticsClientChanges:
  type: object
  additionalProperties: false
  properties:
    type: { type: string, enum: [individual, company] }
    name:
      title: text that is not blank
      type: string
      maxLength: 200
      pattern: \S
    email:
      title: an email address
      type: [string, "null"]
      maxLength: 254
      pattern: ^[^\s@]+@[^\s@]+$
    phone: { type: [string, "null"], maxLength: 40 }
    address: { type: [string, "null"], maxLength: 255 }
    city: { type: [string, "null"], maxLength: 100 }
    state: { type: [string, "null"], maxLength: 100 }
    postal_code: { type: [string, "null"], maxLength: 20 }
    country:
      title: two capital letters, such as US
      type: [string, "null"]
      pattern: ^[A-Z]{2}$
    company_name: { type: [string, "null"], maxLength: 200 }
    vat_number: { type: [string, "null"], maxLength: 40 }
    currency: { $ref: "#/LogisticsCurrency" }
    credit_limit: { oneOf: [{ $ref: "#/LogisticsNumber" }, { type: "null" }] }
    payment_terms: { $ref: "#/LogisticsTerms" }
    tags: { type: array, maxItems: 20, items: { $ref: "#/LogisticsTag" } }
    portal_access:
      type: boolean
      description: Kept for your own portal. It gives no access here.
    notes: { type: [string, "null"], maxLength: 2000 }

LogisticsPayment:
  type: object
  required: [id, amount, payment_date, payment_method, reference, notes, created_at]
  properties:
    id: { type: integer }
    amount: { $ref: "#/LogisticsMoney" }
    payment_date: { type: string, format: date }
    payment_method: { type: string }
    reference: { type: [string, "null"] }
    notes: { type: [string, "null"] }
    created_at: { type: string, format: date-time }

LogisticsPaymentInput:
  type: object
  additionalProperties: false
  required: [amount, payment_method]
  properties:
    amount: { $ref: "#/LogisticsNumber" }
    payment_date: { $ref: "#/LogisticsDate" }
    payment_method:
      type: string
      enum: [cash, bank_transfer, cheque, card, mobile_payment, other]
    reference: { type: [string, "null"], maxLength: 100 }
    notes: { type: [string, "null"], maxLength: 2000 }

LogisticsInvoice:
  type: object
  required:
    - id
    - invoice_number
    - client
    - branch_id
    - status
    - subtotal
    - tax_amount
    - total
    - paid_amount
    - balance_due
    - currency
    - issue_date
    - due_date
    - payment_terms
    - shipment_count
    - notes
    - created_at
  properties:
    id: { type: integer }
    invoice_number: { type: string }
    client:
      type: object
      required: [id, name]
      properties:
        id: { type: integer }
        name: { type: string }
    branch_id: { type: integer }
    status: { $ref: "#/LogisticsInvoiceStatus" }
    subtotal: { $ref: "#/LogisticsMoney" }
    tax_amount: { $ref: "#/LogisticsMoney" }
    total: { $ref: "#/LogisticsMoney" }
    paid_amount: { $ref: "#/LogisticsMoney" }
    balance_due: { $ref: "#/LogisticsMoney" }
    currency: { type: string }
    issue_date: { type: string, format: date }
    due_date: { type: string, format: date }
    payment_terms: { type: string }
    shipment_count: { type: integer }
    notes: { type: [string, "null"] }
    created_at: { type: string, format: date-time }
    line_items:
      type: array
      items:
        type: object
        required:
          - description
          - shipment_id
          - quantity
          - unit_price
          - tax_rate
          - amount
          - tax_amount
        properties:
          description: { type: string }
          shipment_id: { type: [integer, "null"] }
          quantity: { type: string }
          unit_price: { $ref: "#/LogisticsMoney" }
          tax_rate: { type: string }
          amount: { $ref: "#/LogisticsMoney" }
          tax_amount: { $ref: "#/LogisticsMoney" }
      description: Lists leave it out.
    payments:
      type: array
      items: { $ref: "#/LogisticsPayment" }
      description: Lists leave it out.

LogisticsInvoiceInput:
  type: object
  additionalProperties: false
  required: [client_id]
  properties:
    client_id: { $ref: "#/LogisticsId" }
    branch_id: { $ref: "#/LogisticsId" }
    issue_date: { $ref: "#/LogisticsDate" }
    due_date: { $ref: "#/LogisticsDate" }
    payment_terms: { $ref: "#/LogisticsTerms" }
    currency: { $ref: "#/LogisticsCurrency" }
    tax_rate: { $ref: "#/LogisticsNumber" }
    shipment_ids:
      type: array
      minItems: 1
      maxItems: 500
      uniqueItems: true
      items: { $ref: "#/LogisticsId" }
    line_items:
      type: array
      minItems: 1
      maxItems: 500
      items:
        type: object
        additionalProperties: false
        required: [description, unit_price]
        properties:
          description:
            title: text that is not blank
            type: string
            maxLength: 500
            pattern: \S
          quantity: { $ref: "#/LogisticsNumber" }
          unit_price: { $ref: "#/LogisticsNumber" }
          tax_rate: { $ref: "#/LogisticsNumber" }
    notes: { type: [string, "null"], maxLength: 2000 }

LogisticsShipmentsReport:
  type: object
  required: [summary, daily_trend, by_status]
  properties:
    summary:
      type: object
      required:
        - total
        - delivered
        - in_transit
        - exception
        - returned
        - on_time_rate
        - exception_rate
        - return_rate
      properties:
        total: { type: integer }
        delivered: { type: integer }
        in_transit: { type: integer }
        exception: { type: integer }
        returned: { type: integer }
        on_time_rate:
          type: [number, "null"]
          description: Of those delivered. Null where there are none.
        exception_rate: { type: [number, "null"] }
        return_rate: { type: [number, "null"] }
    daily_trend:
      type: array
      items:
        type: object
        required: [date, count]
        properties:
          date: { type: string, format: date }
          count: { type: integer }
      description: The days that have a shipment.
    by_status:
      type: array
      items:
        type: object
        required: [status, count, percentage]
        properties:
          status: { $ref: "#/LogisticsStatus" }
          count: { type: integer }
          percentage: { type: [number, "null"] }

LogisticsRevenueReport:
  type: object
  required: [currency, other_currencies, summary, by_service_type, top_clients]
  properties:
    currency: { type: string }
    other_currencies:
      type: array
      items: { type: string }
      description: These have invoices too, which are not in the figures.
    summary:
      type: object
      required:
        - invoice_count
        - total_invoiced
        - total_collected
        - outstanding_ar
        - average_invoice_value
        - average_dso_days
      properties:
        invoice_count: { type: integer }
        total_invoiced: { $ref: "#/LogisticsMoney" }
        total_collected: { $ref: "#/LogisticsMoney" }
        outstanding_ar: { $ref: "#/LogisticsMoney" }
        average_invoice_value: { oneOf: [{ $ref: "#/LogisticsMoney" }, { type: "null" }] }
        average_dso_days:
          type: [number, "null"]
          description: From issue to the last payment, for paid invoices.
    by_service_type:
      type: array
      items:
        type: object
        required: [service, revenue, percentage]
        properties:
          service: { type: [string, "null"], description: Null for line items. }
          revenue: { $ref: "#/LogisticsMoney" }
          percentage: { type: [number, "null"] }
    top_clients:
      type: array
      items:
        type: object
        required: [client_id, name, revenue]
        properties:
          client_id: { type: integer }
          name: { type: string }
          revenue: { $ref: "#/LogisticsMoney" }

LogisticsProblem:
  type: object
  required: [type, title, status, detail, instance, code, request_id]
  properties:
    type: { type: string }
    title: { type: string }
    status: { type: integer }
    detail: { type: string }
    instance: { type: string }
    code:
      anyOf:
        - { $ref: ../shared/schemas.yaml#/ProblemCode }
        - { type: string, const: invalid-transition }
    request_id: { type: string }
    errors:
      type: object
      additionalProperties: { type: array, items: { type: string } }
  description: A problem that may have the code `invalid-transition`, with the statuses that may follow in `errors.allowed`.
