import { existsSync, readFileSync } from 'node:fs';

const TICKS_PER_SECOND = 100;

/** User and system time so far. NaN where there is no /proc. */
export function cpuSecondsOf(pid: number): number {
  const fields = readProc(pid, 'stat').replace(/.*\) /s, '').split(' ');
  return (Number(fields[11]) + Number(fields[12])) / TICKS_PER_SECOND;
}

/** Resident megabytes, now and at their highest. */
export function memoryOf(pid: number): { now: number; peak: number } {
  const status = readProc(pid, 'status');
  const megabytes = (name: string) => (Number(new RegExp(`${name}:\\s+(\\d+)`).exec(status)?.[1]) * 1024) / 1e6;
  return { now: megabytes('VmRSS'), peak: megabytes('VmHWM') };
}

function readProc(pid: number, name: string): string {
  const file = `/proc/${pid}/${name}`;
  return existsSync(file) ? readFileSync(file, 'utf8') : '';
}
