LogisticsOneSettings:
  description: The settings.
  content:
    application/json:
      schema:
        type: object
        required: [data]
        properties:
          data: { $ref: schemas.yaml#/LogisticsSettings }
      example:
        data:
          company_name: Swift Couriers
          company_address: 1 Depot Road, Albany
          currency: USD
          tax_rate: "9"
          public_tracking: true

LogisticsOneBranch:
  description: The branch.
  content:
    application/json:
      schema:
        type: object
        required: [data]
        properties:
          data: { $ref: schemas.yaml#/LogisticsBranch }
      example: { data: { id: 1, name: Main, phone: null, address: null, active: true } }

LogisticsOneCourier:
  description: The courier.
  content:
    application/json:
      schema:
        type: object
        required: [data]
        properties:
          data: { $ref: schemas.yaml#/LogisticsCourier }
      example:
        data:
          id: 1
          name: Ines Duarte
          phone: null
          branch_id: 1
          active: true

LogisticsOneMember:
  description: The member.
  content:
    application/json:
      schema:
        type: object
        required: [data]
        properties:
          data: { $ref: schemas.yaml#/LogisticsMember }
      example: { data: { user_id: 2, branch_ids: [1], accountant: true } }

LogisticsOneRate:
  description: The rate.
  content:
    application/json:
      schema:
        type: object
        required: [data]
        properties:
          data: { $ref: schemas.yaml#/LogisticsRate }
      example:
        data:
          service_type: standard
          currency: USD
          base_price: "8.00"
          price_per_kg: "1.00"
          transit_days: 3

LogisticsOneShipment:
  description: The shipment.
  content:
    application/json:
      schema:
        type: object
        required: [data]
        properties:
          data: { $ref: schemas.yaml#/LogisticsShipment }
      example:
        data:
          id: 1
          tracking_number: TRK7Q2M9XK4D1B8W
          tracking_url: /api/logistics/v1/track/TRK7Q2M9XK4D1B8W/page
          status: created
          status_label: Created
          service_type: standard
          sender:
            client_id: 1
            name: Nordlicht Books
            phone: +1-555-0142
            address: 8 Mill Lane, Albany, NY 12207, US
            city: Albany
            state: NY
            postal_code: "12207"
            country: US
            email: null
            street: 8 Mill Lane
          receiver:
            name: Zoë Petrova
            phone: +1-555-0177
            address: 21 Elm Road, Troy, NY 12180, US
            city: Troy
            state: NY
            postal_code: "12180"
            country: US
            email: null
            street: 21 Elm Road
          package:
            weight_kg: 2.5
            dimensions_cm: { l: 30, w: 20, h: 15 }
            description: Books
            fragile: false
            pieces: 1
            cod_amount: null
            declared_value: "60.00"
          courier: { id: 1, name: Ines Duarte }
          branch_id: 1
          price: "10.50"
          currency: USD
          invoice_id: null
          reference_number: null
          notes: null
          exception_reason: null
          reattempt_date: null
          estimated_delivery: "2026-04-04"
          delivered_at: null
          created_at: "2026-04-01T09:30:00Z"
          updated_at: "2026-04-01T09:30:00Z"

LogisticsOneTracking:
  description: The tracking.
  content:
    application/json:
      schema:
        type: object
        required: [data]
        properties:
          data: { $ref: schemas.yaml#/LogisticsTracking }
      example:
        data:
          tracking_number: TRK7Q2M9XK4D1B8W
          status: created
          status_label: Created
          estimated_delivery: "2026-04-04"
          receiver_city: Troy, NY
          events:
            - status: created
              label: Shipment Created
              timestamp: "2026-04-01T09:30:00Z"
              location: Albany, NY

LogisticsOneClient:
  description: The client.
  content:
    application/json:
      schema:
        type: object
        required: [data]
        properties:
          data: { $ref: schemas.yaml#/LogisticsClient }
      example:
        data:
          id: 1
          type: company
          name: Nordlicht Books
          email: null
          phone: null
          default_address: 8 Mill Lane, Albany
          address: 8 Mill Lane
          city: Albany
          state: null
          postal_code: null
          country: null
          company_name: null
          vat_number: null
          currency: USD
          credit_limit: "5000.00"
          outstanding_balance: "11.45"
          balances: [{ currency: USD, outstanding: "11.45" }]
          credit_status: ok
          payment_terms: net_30
          tags: [retail]
          portal_access: false
          notes: null
          created_at: "2026-04-01T09:30:00Z"

LogisticsOneInvoice:
  description: The invoice.
  content:
    application/json:
      schema:
        type: object
        required: [data]
        properties:
          data: { $ref: schemas.yaml#/LogisticsInvoice }
      example:
        data:
          id: 1
          invoice_number: INV-2026-0001
          client: { id: 1, name: Nordlicht Books }
          branch_id: 1
          status: sent
          subtotal: "10.50"
          tax_amount: "0.95"
          total: "11.45"
          paid_amount: "0.00"
          balance_due: "11.45"
          currency: USD
          issue_date: "2026-04-01"
          due_date: "2026-05-01"
          payment_terms: net_30
          shipment_count: 1
          notes: null
          created_at: "2026-04-01T09:30:00Z"

LogisticsBranchPage:
  description: A page of branches.
  content:
    application/json:
      schema:
        type: object
        required: [data, meta, links]
        properties:
          data: { type: array, items: { $ref: schemas.yaml#/LogisticsBranch } }
          meta: { $ref: ../data/schemas.yaml#/PageMeta }
          links: { $ref: ../data/schemas.yaml#/PageLinks }
      example:
        data: [{ id: 1, name: Main, phone: null, address: null, active: true }]
        meta:
          page: 1
          per_page: 25
          total: 1
          total_pages: 1
          has_more: false
          next_cursor: null
          execution_time_ms: 1.2
          current_page: 1
          last_page: 1
        links:
          self: /api/logistics/v1/branches
          first: /api/logistics/v1/branches?page=1
          last: /api/logistics/v1/branches?page=1
          prev: null
          next: null

LogisticsCourierPage:
  description: A page of couriers.
  content:
    application/json:
      schema:
        type: object
        required: [data, meta, links]
        properties:
          data:
            type: array
            items: { $ref: schemas.yaml#/LogisticsCourier }
          meta: { $ref: ../data/schemas.yaml#/PageMeta }
          links: { $ref: ../data/schemas.yaml#/PageLinks }
      example:
        data: [{ id: 1, name: Ines Duarte, phone: null, branch_id: 1, active: true }]
        meta:
          page: 1
          per_page: 25
          total: 1
          total_pages: 1
          has_more: false
          next_cursor: null
          execution_time_ms: 1.2
          current_page: 1
          last_page: 1
        links:
          self: /api/logistics/v1/couriers
          first: /api/logistics/v1/couriers?page=1
          last: /api/logistics/v1/couriers?page=1
          prev: null
          next: null

LogisticsMemberPage:
  description: A page of members.
  content:
    application/json:
      schema:
        type: object
        required: [data, meta, links]
        properties:
          data: { type: array, items: { $ref: schemas.yaml#/LogisticsMember } }
          meta: { $ref: ../data/schemas.yaml#/PageMeta }
          links: { $ref: ../data/schemas.yaml#/PageLinks }
      example:
        data: [{ user_id: 2, branch_ids: [1], accountant: true }]
        meta:
          page: 1
          per_page: 25
          total: 1
          total_pages: 1
          has_more: false
          next_cursor: null
          execution_time_ms: 1.2
          current_page: 1
          last_page: 1
        links:
          self: /api/logistics/v1/members
          first: /api/logistics/v1/members?page=1
          last: /api/logistics/v1/members?page=1
          prev: null
          next: null

LogisticsRatePage:
  description: A page of rates.
  content:
    application/json:
      schema:
        type: object
        required: [data, meta, links]
        properties:
          data: { type: array, items: { $ref: schemas.yaml#/LogisticsRate } }
          meta: { $ref: ../data/schemas.yaml#/PageMeta }
          links: { $ref: ../data/schemas.yaml#/PageLinks }
      example:
        data:
          - service_type: standard
            currency: USD
            base_price: "8.00"
            price_per_kg: "1.00"
            transit_days: 3
        meta:
          page: 1
          per_page: 25
          total: 1
          total_pages: 1
          has_more: false
          next_cursor: null
          execution_time_ms: 1.2
          current_page: 1
          last_page: 1
        links:
          self: /api/logistics/v1/rates
          first: /api/logistics/v1/rates?page=1
          last: /api/logistics/v1/rates?page=1
          prev: null
          next: null

LogisticsShipmentPage:
  description: A page of shipments.
  content:
    application/json:
      schema:
        type: object
        required: [data, meta, links]
        properties:
          data:
            type: array
            items: { $ref: schemas.yaml#/LogisticsShipment }
          meta: { $ref: ../data/schemas.yaml#/PageMeta }
          links: { $ref: ../data/schemas.yaml#/PageLinks }
      example:
        data:
          - id: 1
            tracking_number: TRK7Q2M9XK4D1B8W
            tracking_url: /api/logistics/v1/track/TRK7Q2M9XK4D1B8W/page
            status: created
            status_label: Created
            service_type: standard
            sender:
              client_id: 1
              name: Nordlicht Books
              phone: +1-555-0142
              address: 8 Mill Lane, Albany, NY 12207, US
              city: Albany
              state: NY
              postal_code: "12207"
              country: US
              email: null
              street: 8 Mill Lane
            receiver:
              name: Zoë Petrova
              phone: +1-555-0177
              address: 21 Elm Road, Troy, NY 12180, US
              city: Troy
              state: NY
              postal_code: "12180"
              country: US
              email: null
              street: 21 Elm Road
            package:
              weight_kg: 2.5
              dimensions_cm: { l: 30, w: 20, h: 15 }
              description: Books
              fragile: false
              pieces: 1
              cod_amount: null
              declared_value: "60.00"
            courier: { id: 1, name: Ines Duarte }
            branch_id: 1
            price: "10.50"
            currency: USD
            invoice_id: null
            reference_number: null
            notes: null
            exception_reason: null
            reattempt_date: null
            estimated_delivery: "2026-04-04"
            delivered_at: null
            created_at: "2026-04-01T09:30:00Z"
            updated_at: "2026-04-01T09:30:00Z"
        meta:
          page: 1
          per_page: 25
          total: 1
          total_pages: 1
          has_more: false
          next_cursor: null
          execution_time_ms: 1.2
          current_page: 1
          last_page: 1
        links:
          self: /api/logistics/v1/shipments
          first: /api/logistics/v1/shipments?page=1
          last: /api/logistics/v1/shipments?page=1
          prev: null
          next: null

LogisticsClientPage:
  description: A page of clients.
  content:
    application/json:
      schema:
        type: object
        required: [data, meta, links]
        properties:
          data: { type: array, items: { $ref: schemas.yaml#/LogisticsClient } }
          meta: { $ref: ../data/schemas.yaml#/PageMeta }
          links: { $ref: ../data/schemas.yaml#/PageLinks }
      example:
        data:
          - id: 1
            type: company
            name: Nordlicht Books
            email: null
            phone: null
            default_address: 8 Mill Lane, Albany
            address: 8 Mill Lane
            city: Albany
            state: null
            postal_code: null
            country: null
            company_name: null
            vat_number: null
            currency: USD
            credit_limit: "5000.00"
            outstanding_balance: "11.45"
            balances: [{ currency: USD, outstanding: "11.45" }]
            credit_status: ok
            payment_terms: net_30
            tags: [retail]
            portal_access: false
            notes: null
            created_at: "2026-04-01T09:30:00Z"
        meta:
          page: 1
          per_page: 25
          total: 1
          total_pages: 1
          has_more: false
          next_cursor: null
          execution_time_ms: 1.2
          current_page: 1
          last_page: 1
        links:
          self: /api/logistics/v1/clients
          first: /api/logistics/v1/clients?page=1
          last: /api/logistics/v1/clients?page=1
          prev: null
          next: null

LogisticsInvoicePage:
  description: A page of invoices.
  content:
    application/json:
      schema:
        type: object
        required: [data, meta, links]
        properties:
          data:
            type: array
            items: { $ref: schemas.yaml#/LogisticsInvoice }
          meta: { $ref: ../data/schemas.yaml#/PageMeta }
          links: { $ref: ../data/schemas.yaml#/PageLinks }
      example:
        data:
          - id: 1
            invoice_number: INV-2026-0001
            client: { id: 1, name: Nordlicht Books }
            branch_id: 1
            status: sent
            subtotal: "10.50"
            tax_amount: "0.95"
            total: "11.45"
            paid_amount: "0.00"
            balance_due: "11.45"
            currency: USD
            issue_date: "2026-04-01"
            due_date: "2026-05-01"
            payment_terms: net_30
            shipment_count: 1
            notes: null
            created_at: "2026-04-01T09:30:00Z"
        meta:
          page: 1
          per_page: 25
          total: 1
          total_pages: 1
          has_more: false
          next_cursor: null
          execution_time_ms: 1.2
          current_page: 1
          last_page: 1
        links:
          self: /api/logistics/v1/invoices
          first: /api/logistics/v1/invoices?page=1
          last: /api/logistics/v1/invoices?page=1
          prev: null
          next: null

LogisticsInvoiceOrPdf:
  description: The invoice, or its PDF.
  content:
    application/json:
      schema:
        type: object
        required: [data]
        properties:
          data: { $ref: schemas.yaml#/LogisticsInvoice }
      example:
        data:
          id: 1
          invoice_number: INV-2026-0001
          client: { id: 1, name: Nordlicht Books }
          branch_id: 1
          status: sent
          subtotal: "10.50"
          tax_amount: "0.95"
          total: "11.45"
          paid_amount: "0.00"
          balance_due: "11.45"
          currency: USD
          issue_date: "2026-04-01"
          due_date: "2026-05-01"
          payment_terms: net_30
          shipment_count: 1
          notes: null
          created_at: "2026-04-01T09:30:00Z"
    application/pdf: { schema: { type: string, format: binary }, example: "%PDF" }

LogisticsLabel:
  description: The PDF, or with `encoding` the PDF inside JSON.
  content:
    application/json:
      schema:
        type: object
        required: [data]
        properties:
          data:
            type: object
            required: [filename, content]
            properties:
              filename: { type: string }
              content:
                type: string
                description: Base64.
      example:
        data: { filename: label-TRK7Q2M9XK4D1B8W.pdf, content: JVBERi0xLjMK }
    application/pdf: { schema: { type: string, format: binary }, example: "%PDF" }

LogisticsPaid:
  description: The payment, and the invoice after it.
  content:
    application/json:
      schema:
        type: object
        required: [data]
        properties:
          data:
            allOf:
              - { $ref: schemas.yaml#/LogisticsPayment }
              - type: object
                required: [invoice]
                properties:
                  invoice: { $ref: schemas.yaml#/LogisticsInvoice }
      example:
        data:
          id: 1
          amount: "11.45"
          payment_date: "2026-04-28"
          payment_method: card
          reference: null
          notes: null
          created_at: "2026-04-01T09:30:00Z"
          invoice:
            id: 1
            invoice_number: INV-2026-0001
            client: { id: 1, name: Nordlicht Books }
            branch_id: 1
            status: paid
            subtotal: "10.50"
            tax_amount: "0.95"
            total: "11.45"
            paid_amount: "11.45"
            balance_due: "0.00"
            currency: USD
            issue_date: "2026-04-01"
            due_date: "2026-05-01"
            payment_terms: net_30
            shipment_count: 1
            notes: null
            created_at: "2026-04-01T09:30:00Z"

LogisticsDeleted:
  description: It is deleted.
  content:
    application/json:
      schema:
        type: object
        required: [data]
        properties:
          data:
            type: object
            required: [id, deleted]
            properties:
              id: { type: [integer, string] }
              deleted: { type: boolean, const: true }
      example: { data: { id: 1, deleted: true } }

LogisticsShipmentsReportOrFile:
  description: The figures, or the file.
  content:
    application/json:
      schema:
        type: object
        required: [data]
        properties:
          data: { $ref: schemas.yaml#/LogisticsShipmentsReport }
      example:
        data:
          summary:
            total: 4
            delivered: 3
            in_transit: 1
            exception: 0
            returned: 0
            on_time_rate: 0.667
            exception_rate: 0
            return_rate: 0
          daily_trend: [{ date: "2026-04-01", count: 4 }]
          by_status:
            - { status: delivered, count: 3, percentage: 0.75 }
            - { status: in_transit, count: 1, percentage: 0.25 }
    text/csv: { schema: { type: string }, example: "section,name,value\r\n" }
    application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
      { schema: { type: string, format: binary }, example: PK }
    application/pdf: { schema: { type: string, format: binary }, example: "%PDF" }

LogisticsRevenueReportOrFile:
  description: The figures, or the file.
  content:
    application/json:
      schema:
        type: object
        required: [data]
        properties:
          data: { $ref: schemas.yaml#/LogisticsRevenueReport }
      example:
        data:
          currency: USD
          other_currencies: []
          summary:
            invoice_count: 1
            total_invoiced: "11.45"
            total_collected: "11.45"
            outstanding_ar: "0.00"
            average_invoice_value: "11.45"
            average_dso_days: 27
          by_service_type: [{ service: standard, revenue: "11.45", percentage: 1 }]
          top_clients: [{ client_id: 1, name: Nordlicht Books, revenue: "11.45" }]
    text/csv: { schema: { type: string }, example: "section,name,value\r\n" }
    application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
      { schema: { type: string, format: binary }, example: PK }
    application/pdf: { schema: { type: string, format: binary }, example: "%PDF" }

LogisticsTrackingPage:
  description: The page.
  content:
    text/html: { schema: { type: string }, example: <!doctype html> }

LogisticsNoTrackingPage:
  description: A page that says so, or a problem where the module is not active.
  content:
    text/html: { schema: { type: string }, example: <!doctype html> }
    application/problem+json:
      schema: { $ref: ../shared/schemas.yaml#/Problem }
      example:
        type: /api_docs#error-feature-disabled
        title: Feature Disabled
        status: 404
        detail: The module logistics is not active.
        instance: /api/logistics/v1/track/TRK7Q2M9XK4D1B8W/page
        code: feature-disabled
        request_id: 7c1f0d52-93be-4a47-8a0e-5d2b6c41e9f3

LogisticsRefusedChange:
  description: The change was refused, and nothing was written.
  content:
    application/problem+json:
      schema: { $ref: schemas.yaml#/LogisticsProblem }
      example:
        type: /api_docs#error-invalid-transition
        title: Invalid Transition
        status: 422
        detail: A shipment that is created cannot become delivered. It may become picked_up, exception, on_hold.
        instance: /api/logistics/v1/shipments/TRK7Q2M9XK4D1B8W/status
        code: invalid-transition
        request_id: 7c1f0d52-93be-4a47-8a0e-5d2b6c41e9f3
        errors: { allowed: [picked_up, exception, on_hold] }
