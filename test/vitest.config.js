export default {
  test: {
    include: ["test/**/*.test.ts"],
    // These only bound a hang. No test measures time.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
  },
};
