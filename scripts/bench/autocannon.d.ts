// autocannon ships no types. These are the parts that load.ts uses.
declare module 'autocannon' {
  interface Request {
    method: string;
    path: string;
    headers: Record<string, string>;
    body?: string;
  }

  interface Options {
    url: string;
    connections: number;
    duration?: number;
    amount?: number;
    sampleInt: number;
    setupClient(client: { setRequests(requests: Request[]): void }): void;
  }

  interface Run extends PromiseLike<{ non2xx: number; errors: number; statusCodeStats: object }> {
    on(event: 'response', listener: (client: unknown, status: number, bytes: number, ms: number) => void): void;
  }

  export default function autocannon(options: Options): Run;
}
