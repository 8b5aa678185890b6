// Loaded ahead of Rowgate by --profile. One SIGUSR2 starts the profiler, and the next writes rowgate.cpuprofile.
import { renameSync, writeFileSync } from 'node:fs';
import { Session } from 'node:inspector/promises';

let session;
process.on('SIGUSR2', async () => {
  if (!session) {
    session = new Session();
    session.connect();
    await session.post('Profiler.enable');
    return session.post('Profiler.start');
  }
  const { profile } = await session.post('Profiler.stop');
  session.disconnect();
  session = undefined;
  writeFileSync('partial', JSON.stringify(profile));
  renameSync('partial', 'rowgate.cpuprofile');
});
