const SHOWN_CHARACTERS = 700;
const SHOWN_LINES = 4;

/** What was tried, what was accepted, and one example of each kind of fault. */
export class Findings {
  readonly tried = new Map<string, { cases: number; accepted: number }>();
  readonly faults = new Map<string, string>();

  constructor(private readonly report: (fault: string) => void = () => {}) {}

  count(subject: string, wasAccepted: boolean): void {
    const { cases = 0, accepted = 0 } = this.tried.get(subject) ?? {};
    this.tried.set(subject, { cases: cases + 1, accepted: accepted + Number(wasAccepted) });
  }

  fault(subject: string, what: string, input: string): void {
    const lines = what
      .split('\n')
      .slice(0, SHOWN_LINES)
      .map((line) => line.slice(0, 240));
    const kind = subject + lines[0]?.replace(/\d+|"[^"]*"|'[^']*'/g, '');
    const shortened = input.replace(/(.{1,12}?)\1{20,}/gs, (run, unit) => `«${unit} ×${run.length / unit.length}»`);
    if (this.faults.has(kind)) return;
    const fault = `${subject}: ${lines.join('\n')}\n  for ${shortened.slice(0, SHOWN_CHARACTERS)}\n`;
    this.faults.set(kind, fault);
    this.report(fault);
  }

  total(key: 'cases' | 'accepted'): number {
    return [...this.tried.values()].reduce((sum, counts) => sum + counts[key], 0);
  }

  neverAccepted(): string[] {
    return [...this.tried].filter(([, { accepted }]) => accepted === 0).map(([subject]) => subject);
  }
}
