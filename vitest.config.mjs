import { defineConfig } from 'vitest/config';

/** Suites that need something outside the repository. Each has its own folder and npm script. */
const further = ['corpus', 'servers', 'browser', 'package'];

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: further.map((name) => `test/${name}/**`),
          testTimeout: 60_000,
          hookTimeout: 60_000,
        },
      },
      ...further.map((name) => ({
        test: {
          name,
          include: [`test/${name}/**/*.test.ts`],
          testTimeout: 300_000,
          hookTimeout: 600_000,
          // Its files share one packed tarball.
          ...(name === 'package' && { globalSetup: 'test/package/pack.ts', fileParallelism: false }),
        },
      })),
    ],
  },
});
