// Wraps a method of an object that other code uses, and may wrap too.

import type { Output } from "./interfaces.ts";

type Method = (...values: unknown[]) => unknown;

/** Gets a call that is yet to happen, and its arguments. */
export type Around = (call: () => unknown, values: unknown[]) => unknown;

/** For each wrapper, the method inside it and whether it is still in use. */
const wrappers = new WeakMap<Method, { inner: Method; wrapping: { isOn: boolean } }>();

/**
 * Sends calls through `around`, until the returned function is called. A method that is assigned
 * meanwhile is wrapped too, so others may put their wrappers on and off in any order.
 */
export function wrapMethod(target: object, name: string, around: Around): () => void {
  const methods = target as Record<string, Method>;
  const wrapping = { isOn: true };
  let inner: Method;
  let wrapper: Method;

  function set(method: Method): void {
    // Others put back the wrappers that they found, which would otherwise pile up.
    const known = wrappers.get(method);
    if (known && (known.wrapping === wrapping || !known.wrapping.isOn)) return set(known.inner);
    inner = method;
    wrapper = (...values) => {
      const call = () => method.apply(target, values);
      return wrapping.isOn ? around(call, values) : call();
    };
    wrappers.set(wrapper, { inner, wrapping });
  }

  set(methods[name]);
  const get = () => wrapper;
  Object.defineProperty(target, name, { get, set, configurable: true, enumerable: true });
  return () => {
    wrapping.isOn = false;
    if (methods[name] !== wrapper) return;
    delete methods[name];
    if (methods[name] !== inner) methods[name] = inner;
  };
}

interface StandardStream extends Output {
  _write(text: unknown, encoding: string, done: () => void): void;
}

export function isStandardStream(output: Output): output is StandardStream {
  return "fd" in output && "_write" in output;
}

/** Writes as the runtime itself would, whatever others have put in the place of `write`. */
export function writePastWrappers(stream: StandardStream, text: unknown): void {
  // The `write` that Bun's streams inherit is late, which would change the order of output.
  if ("Bun" in globalThis) stream._write(text, "utf8", () => {});
  else Object.getPrototypeOf(stream).write.call(stream, text);
}
