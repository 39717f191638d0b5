import { fileURLToPath } from "node:url";

const built = fileURLToPath(new URL("../dist/argsh.js", import.meta.url));

export default {
  // It is the build that users install, so it is the build that must pass.
  resolve: { alias: [{ find: /^(\.\.\/)+mod\.ts$/, replacement: built }] },
  test: {
    include: ["test/**/*.test.ts"],
    exclude: ["**/node_modules/**", "test/.cache/**", "test/windows/**"],
    // These only bound a hang. No test measures time.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    maxWorkers: 2,
  },
};
