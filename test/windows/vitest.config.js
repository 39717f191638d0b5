// The tests that need Wine. Only `npm run test:windows` runs them.

import { limits } from "../vitest.config.js";

export default {
  test: {
    ...limits,
    include: ["test/windows/*.test.ts"],
    globalSetup: "test/windows/setup.js",
  },
};
