import { Counter, Gauge, Histogram, type Metric, Registry } from 'prom-client';
import type { ApiRequest, Reply } from '../http/api-request.js';
import type { Observer } from '../http/app.js';

const DURATION_BUCKETS_SECONDS = [0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10];

/** Counts since this process started. Every label has a small, fixed set of values, whatever clients send. */
export class Metrics implements Observer {
  readonly contentType = Registry.PROMETHEUS_CONTENT_TYPE;
  readonly #registry = new Registry();
  readonly #requests = new Counter({
    name: 'rowgate_requests_total',
    help: 'Requests answered.',
    labelNames: ['tenant', 'operation', 'status'],
    registers: [this.#registry],
  });
  readonly #durations = new Histogram({
    name: 'rowgate_request_duration_seconds',
    help: 'Time from the arrival of a request to its answer.',
    labelNames: ['tenant', 'operation'],
    buckets: DURATION_BUCKETS_SECONDS,
    registers: [this.#registry],
  });
  readonly webhookAttempts = new Counter({
    name: 'rowgate_webhook_attempts_total',
    help: 'Attempts to deliver an event, by what the delivery then was.',
    labelNames: ['tenant', 'outcome'],
    registers: [this.#registry],
  });
  readonly webhooksDisabled = new Counter({
    name: 'rowgate_webhooks_disabled_total',
    help: 'Webhooks that Rowgate switched off.',
    labelNames: ['tenant', 'reason'],
    registers: [this.#registry],
  });

  constructor() {
    const gauges: [name: string, help: string, read: () => number][] = [
      ['process_resident_memory_bytes', 'Resident memory.', () => process.memoryUsage.rss()],
      [
        'process_start_time_seconds',
        'When the process started, in Unix seconds.',
        () => Math.round(performance.timeOrigin / 1000),
      ],
    ];
    for (const [name, help, read] of gauges) {
      new Gauge({
        name,
        help,
        registers: [this.#registry],
        collect() {
          this.set(read());
        },
      });
    }
  }

  observe({ notes: { tenant = '', operation = '' } }: ApiRequest, { status }: Reply, durationMs: number): void {
    this.#requests.inc({ tenant, operation, status });
    this.#durations.observe({ tenant, operation }, durationMs / 1000);
  }

  /** Without a tenant, everything. */
  async render(tenant?: string): Promise<string> {
    if (tenant === undefined) return this.#registry.metrics();
    const own = new Registry();
    for (const source of [this.#requests, this.#durations, this.webhookAttempts, this.webhooksDisabled]) {
      const metric = await source.get();
      const values = metric.values.filter(({ labels }) => labels.tenant === tenant);
      own.registerMetric({ name: metric.name, get: async () => ({ ...metric, values }) } as unknown as Metric);
    }
    return own.metrics();
  }
}
