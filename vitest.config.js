import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/support/find-servers.ts',
    // By default one core stays free, which on two halves the speed. Tests mostly wait for servers.
    maxWorkers: '100%',
    // Loading the server anew for each file would take a third of the time. It has no state outside its instances.
    isolate: false,
    testTimeout: 60_000,
    hookTimeout: 120_000,
  },
});
