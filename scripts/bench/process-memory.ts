import { execFile } from 'node:child_process';
import { promisify } from 'node:util';

/** Megabytes resident in all that this process has started, and all that those have. Shared pages count in each. */
export async function memoryOfChildren(): Promise<number> {
  const listing = promisify(execFile)('ps', ['-A', '-o', 'pid=,ppid=,rss=']);
  const processes = (await listing).stdout.split('\n').map((line) => line.trim().split(/\s+/).map(Number));
  const below = (parent?: number): number =>
    processes
      .filter(([pid, ppid]) => ppid === parent && pid !== listing.child.pid)
      .reduce((total, [pid, , kibibytes = 0]) => total + kibibytes + below(pid), 0);
  return (below(process.pid) * 1024) / 1e6;
}
