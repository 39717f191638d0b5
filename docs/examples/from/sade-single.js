import { cli } from "argsh";

await cli("serve [folder]")
  .option("-p, --port <n>", "Where to listen", { default: 8080 })
  .action(({ folder = ".", port }, ctx) => ctx.log(`${folder} on ${port}`))
  .run();
