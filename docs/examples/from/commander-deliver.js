import { cli } from "argsh";

await cli("pizza deliver <address:text>")
  .option("--fast", "By motorbike")
  .action(({ address, fast }, ctx) => ctx.log(`${fast ? "racing" : "cycling"} to ${address}`))
  .run();
