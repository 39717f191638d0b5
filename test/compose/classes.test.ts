// The decorators as plain calls. The example in docs/examples runs them as decorators.

import { expect, test } from "vitest";
import {
  capture,
  CliCommand,
  CliOption,
  CliProgram,
  createCli,
  Injectable,
  Trap,
} from "../../mod.ts";
import { success } from "../support/processes.ts";

test("each kind of provider is injected, and made once", async () => {
  const NAME = Symbol("name");
  let made = 0;
  class Counter {
    id = ++made;
  }
  class Port {}
  class Adapter {
    constructor(counter) {
      this.id = counter.id;
    }
  }
  class Show {
    constructor(...values) {
      this.values = values;
    }
    run(_, ctx) {
      ctx.log(JSON.stringify(this.values));
    }
  }
  Injectable({ inject: [Counter] })(Adapter);
  CliCommand("show", "", { inject: [Counter, Port, NAME, "late"] })(Show);
  const Group = CliCommand("group", "", { commands: [Show] })(class {});
  const providers = [
    Counter,
    { provide: Port, useClass: Adapter },
    { provide: NAME, useValue: "ann" },
    { provide: "late", useFactory: (name) => Promise.resolve(name + "!"), inject: [NAME] },
  ];
  const app = await createCli(CliProgram("t", { commands: [Group], providers })(class {}));
  expect(await capture(app, ["group", "show"])).toEqual(
    success('[{"id":1},{"id":1},"ann","ann!"]\n'),
  );
});

test("a missing provider and a cycle name their chains", async () => {
  class Main {}
  class Store {}
  Injectable({ inject: ["db"] })(Store);
  const providers = [Store];
  CliProgram("t", { inject: [Store], providers })(Main);
  await expect(createCli(Main)).rejects.toThrow("no provider for db: Main -> Store -> db");
  providers.push({ provide: "db", useFactory: () => 1, inject: [Store] });
  await expect(createCli(Main)).rejects.toThrow("circular injection: Main -> Store -> db -> Store");
});

test("a class in the wrong place is named", async () => {
  class Plain {}
  await expect(createCli(CliProgram("t", { commands: [Plain] })(class {}))).rejects.toThrow(
    "Plain is not decorated with @CliCommand",
  );
});

test("an option's trap takes that option's errors alone", async () => {
  const Nine = Trap(SyntaxError)(
    class {
      trap = () => 9;
    },
  );
  const json = (flags, traps) =>
    CliOption(flags, "", { traps })(
      class {
        parse = JSON.parse;
      },
    );
  const app = await createCli(
    CliProgram("t", { options: [json("-a <x>", [Nine]), json("-b <x>")] })(class {}),
  );
  expect([(await capture(app, ["-a", "{"])).code, (await capture(app, ["-b", "{"])).code]).toEqual([
    9,
    2,
  ]);
});

test("providers and tokens may come in any iterable, and a token may be any object", async () => {
  const token = Object.create(null);
  const Program = class {
    constructor(value) {
      this.value = value;
    }
    run(_, ctx) {
      ctx.log(this.value);
    }
  };
  const providers = new Set([{ provide: token, useValue: "x" }]);
  CliProgram("t", { providers, inject: new Set([token]) })(Program);
  expect(await capture(await createCli(Program), [])).toEqual(success("x\n"));
  const bare = await createCli(CliProgram("t", { providers: null })(class {}));
  expect((await capture(bare, ["--help"])).code).toBe(0);
});
