// The tests that need Wine. `npm test` leaves them out, and `npm run test:windows` runs them.

import config from "../vitest.config.js";

export default {
  test: {
    ...config.test,
    include: ["test/windows/*.test.ts"],
    exclude: [],
    globalSetup: "test/windows/setup.js",
  },
};
