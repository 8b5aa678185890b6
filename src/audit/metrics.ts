import { AggregatorRegistry, Counter, Gauge, Histogram, type Metric, Registry } from 'prom-client';
import type { ApiRequest, Reply } from '../http/api-request.js';
import type { Observer } from '../http/app.js';

const DURATION_BUCKETS_SECONDS = [0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10];

export type MetricsSnapshot = Awaited<ReturnType<Registry['getMetricsAsJSON']>>;

/** The counts of processes that have ended, as one. Their gauges mean nothing now. */
export async function mergeCounts(snapshots: MetricsSnapshot[]): Promise<MetricsSnapshot> {
  const merged = await AggregatorRegistry.aggregate(snapshots).getMetricsAsJSON();
  return merged.filter(({ type }) => String(type) !== 'gauge');
}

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

  /** `gather` gives the snapshots of all the workers, where there are several. */
  constructor(private readonly gather?: () => Promise<MetricsSnapshot[]>) {
    const gauges: [name: string, help: string, aggregator: 'sum' | 'min', read: () => number][] = [
      ['process_resident_memory_bytes', 'Resident memory.', 'sum', () => process.memoryUsage.rss()],
      [
        'process_start_time_seconds',
        'When the process started, in Unix seconds.',
        'min',
        () => Math.round(performance.timeOrigin / 1000),
      ],
    ];
    for (const [name, help, aggregator, read] of gauges) {
      new Gauge({
        name,
        help,
        aggregator,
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

  snapshot(): Promise<MetricsSnapshot> {
    return this.#registry.getMetricsAsJSON();
  }

  /** Without a tenant, everything. */
  async render(tenant?: string): Promise<string> {
    const all = this.gather ? AggregatorRegistry.aggregate(await this.gather()) : this.#registry;
    if (tenant === undefined) return all.metrics();
    const own = new Registry();
    for (const metric of await all.getMetricsAsJSON()) {
      if (metric.name.startsWith('process_')) continue;
      const values = metric.values.filter(({ labels }) => labels.tenant === tenant);
      own.registerMetric({ name: metric.name, get: async () => ({ ...metric, values }) } as unknown as Metric);
    }
    return own.metrics();
  }
}
