// What the tests of Markdown and of man pages both write a manual of.

import { cli } from "../../mod.ts";

export function deploy(config = {}) {
  const app = cli("deploy", { version: "1.2", description: "Ship it. Safely.", ...config })
    .option("-v, --verbose", "Say more").option("--secret", "", { hidden: true });
  app.command("up <service>", "Start a service", { alias: "u", details: "One line.\nAnother." })
    .argument("service", "Which one")
    .option("-e, --env <name>", "Where", { choices: ["dev", "prod"], default: "dev" })
    .option("--tls", "", { group: "Network" }).example("up web -e prod");
  app.command("remote add <url>", "Add a remote", { inheritedHelp: false, mode: "admin" });
  app.command("secret", "", { hidden: true }).command("below");
  app.command("* [words...]");
  return app;
}

export const AWKWARD = [
  ...[
    "*a* _b_ **c** ~~d~~",
    "`code` ``` more",
    "<b>tag</b> <!-- x -->",
    "[a](b) ![c][d]",
    "[a]: b",
  ],
  ...["# title #", "- item", "+ item", "1. one", "2) two", "> quote", "===", "---", "```", "~~~"],
  ...["&amp; &#35;", "a | b", "C:\\new\\fB \\", '\\" comment', ".SH BAD", "'br", "...", "$x^2$"],
  ...["it's \"so\" `x' ~ ^", "--flag=a-b", "é ü → 漢字 😀", "two  blanks", "100% {x}"],
];
