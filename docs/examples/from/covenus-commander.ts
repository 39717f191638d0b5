import {
  CliCommand,
  CliOption,
  CliProgram,
  type Context,
  createCli,
  type HelpSection,
  Injectable,
  Trap,
} from "argsh";

class OutOfStock extends Error {}

@Injectable({ inject: ["stock"] })
class Store {
  constructor(private stock: Record<string, number>) {}

  take(item: string, count: number): number {
    if (!Object.hasOwn(this.stock, item)) throw new ReferenceError(`no such item: ${item}`);
    if (this.stock[item] < count) throw new OutOfStock(item);
    return this.stock[item] -= count;
  }
}

@Trap(RangeError)
class BadCount {
  trap(error: RangeError, ctx: Context) {
    ctx.error(`count: ${error.message}`);
    return 3;
  }
}

@Trap(OutOfStock)
class Reorder {
  trap(error: OutOfStock, ctx: Context) {
    ctx.warn(`reordering ${error.message}`);
    return 4;
  }
}

@Trap(ReferenceError, { inject: ["owner"] })
class Apologize {
  constructor(private owner: string) {}

  trap(error: ReferenceError, ctx: Context) {
    ctx.error(`${error.message}; ask ${this.owner}`);
  }
}

@CliOption("-n, --count <n>", "How many", { default: 1, traps: [BadCount] })
class Count {
  parse(text: string): number {
    if (!(Number(text) > 0)) throw new RangeError("at least one");
    return Number(text);
  }
}

@CliOption("--desk <id>", "Where to", {
  match: /^[A-Z]\d+$/,
  hint: "a letter and a number, as in B12",
})
class Desk {}

@CliCommand("take <item>", "Take from the store", {
  options: [Count, Desk],
  inject: [Store],
  traps: [Reorder],
})
class Take {
  constructor(private store: Store) {}

  run({ item, count }: { item: string; count: number }, ctx: Context) {
    ctx.log(`${this.store.take(item, count)} left`);
  }
}

@CliCommand("audit", "Fails; set DEBUG to see where")
class Audit {
  run() {
    throw new Error("the books are missing");
  }
}

@CliProgram("store", {
  commands: [Take, Audit],
  traps: [Apologize],
  providers: [
    Store,
    { provide: "owner", useValue: "the caretaker" },
    { provide: "stock", useFactory: () => Promise.resolve({ pens: 5 }) },
  ],
})
class Program {
  formatHelp(sections: HelpSection[]): HelpSection[] {
    return [...sections, { body: "Closed on Sundays." }];
  }
}

await (await createCli(Program)).run();
