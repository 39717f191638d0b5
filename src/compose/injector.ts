// Makes the instances that decorated classes ask for, each once.

/** @internal A class, whatever its constructor takes. */
export type Class<Instance = object> = new (...values: never[]) => Instance;

/** @internal Names something to inject. */
export type Token = (abstract new (...values: never[]) => unknown) | string | symbol;

/** @internal What a constructor or factory asks for. */
export interface Injection {
  /** The tokens of its parameters, in order. */
  inject?: readonly Token[] | undefined;
}

/** A class that provides itself, or a token with the way to get its value. */
export type Provider =
  | Class
  | { provide: Token; useValue: unknown }
  | ({ provide: Token; useClass: Class } & Injection)
  | ({ provide: Token; useFactory: (...values: never[]) => unknown } & Injection);

/** A value in a box, so that one that is a promise is injected as a promise, and not awaited. */
interface Boxed {
  value: unknown;
}

function describe(chain: readonly Token[]): string {
  const names = chain.map((token) => typeof token === "function" ? token.name : String(token));
  return names.join(" -> ");
}

export class Injector {
  private readonly byToken = new Map<Token, Provider>();
  private readonly made = new Map<Token, Boxed>();
  private readonly needsOf: (kind: Class) => readonly Token[] | undefined;

  constructor(
    providers: readonly Provider[],
    needsOf: (kind: Class) => readonly Token[] | undefined,
  ) {
    for (const one of providers) {
      this.byToken.set(typeof one === "function" ? one : one.provide, one);
    }
    this.needsOf = needsOf;
  }

  async construct(kind: Class, chain: Token[], needs = this.needsOf(kind)): Promise<object> {
    return new kind(...await this.valuesOf(needs, chain));
  }

  private async valuesOf(tokens: readonly Token[] = [], chain: Token[]): Promise<never[]> {
    const values = [];
    for (const token of tokens) {
      const boxed = this.made.get(token) ?? await this.make(token, chain);
      this.made.set(token, boxed);
      values.push(boxed.value);
    }
    return values as never[];
  }

  private async make(token: Token, askers: Token[]): Promise<Boxed> {
    const chain = [...askers, token];
    const provider = this.byToken.get(token);
    if (!provider) throw new TypeError(`no provider for ${describe([token])}: ${describe(chain)}`);
    if (askers.includes(token)) throw new TypeError(`circular injection: ${describe(chain)}`);
    if (typeof provider === "function") return { value: await this.construct(provider, chain) };
    if ("useValue" in provider) return { value: provider.useValue };
    if ("useClass" in provider) {
      return { value: await this.construct(provider.useClass, chain, provider.inject) };
    }
    return { value: await provider.useFactory(...await this.valuesOf(provider.inject, chain)) };
  }
}
