// A test that starts a process, or needs git history or a package of test/package.json, belongs in
// a file named *.slow.test.ts. `npm test` runs the other files, and `npm run test:all` runs all.

import { fileURLToPath } from "node:url";

const built = fileURLToPath(new URL("../dist/argsh.js", import.meta.url));

// The timeouts only bound a hang. No test measures time.
export const limits = { testTimeout: 300_000, hookTimeout: 300_000, maxWorkers: 2 };

const include = ["test/**/*.test.ts"];
const exclude = ["**/node_modules/**", "test/.cache/**", "test/windows/**"];

export default {
  test: {
    ...limits,
    projects: [
      {
        extends: true,
        test: { name: "source", include, exclude: [...exclude, "**/*.slow.test.ts"] },
      },
      {
        extends: true,
        // It is the build that users install, so every test must pass against the build too.
        resolve: { alias: [{ find: /^(\.\.\/)+mod\.ts$/, replacement: built }] },
        test: { name: "build", include, exclude },
      },
    ],
  },
};
