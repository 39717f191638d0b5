// Notes what an extension adds to a tree, so that it can be taken away again.

import { Builder } from "../command/cli.ts";
import { INHERITED_LISTS, type Node } from "../command/tree.ts";
import { hasLoaded } from "./lazy.ts";

function listsOf(node: Node): unknown[][] {
  return [node.examples, ...INHERITED_LISTS.map((name) => node[name])];
}

/** Takes a command away. If others' commands are still in it, a bare group stays for them. */
function withdraw(command: Node): void {
  const { parent, ownName } = command;
  if (!parent?.filed(ownName).includes(command)) return;
  parent.disown(command);
  if (!command.named.size || hasLoaded(command)) return;
  for (const list of listsOf(command)) list.length = 0;
  const bare = { isImplied: true, description: "", config: {}, argumentFields: [] };
  Object.assign(command, bare, { handler: undefined });
  parent.adopt(command, ownName);
}

/** Looks at a command before it changes. The returned function gives the steps that undo that. */
function observe(node: Node): () => (() => void)[] {
  const was = { ...node };
  const oldLists = listsOf(node).map((list) => [...list]);
  return () => {
    if (was.isImplied) return node.isImplied ? [] : [() => withdraw(node)];
    const { handler, argumentFields } = node;
    // What somebody else sets later stays.
    const restore = () => {
      if (node.handler === handler) node.handler = was.handler;
      if (node.argumentFields === argumentFields) node.argumentFields = was.argumentFields;
    };
    const removals = oldLists.flatMap((old, index) => {
      const isNew = (item: unknown, at: number) =>
        at >= old.length || (old[at] !== item && !old.includes(item));
      return listsOf(node)[index].filter(isNew).map((item) => () => {
        const list = listsOf(node)[index];
        if (list.includes(item)) list.splice(list.lastIndexOf(item), 1);
      });
    });
    return [restore, ...removals];
  };
}

export class Journal {
  private readonly root: Node;
  private readonly steps: (() => void)[] = [];
  private isRecording = false;

  constructor(root: Node) {
    this.root = root;
  }

  /** Notes every change to the tree until `change` returns, or first awaits. */
  record<Result>(change: () => Result): Result {
    if (this.isRecording) return change();
    const { root } = this;
    const outer = root.onChange;
    const observed = new Map<Node, ReturnType<typeof observe>>();
    this.isRecording = true;
    root.onChange = (node) => {
      outer?.(node);
      if (!observed.has(node)) observed.set(node, observe(node));
    };
    try {
      return change();
    } finally {
      this.isRecording = false;
      root.onChange = outer;
      for (const stepsOf of observed.values()) this.steps.push(...stepsOf());
    }
  }

  /** A stand-in for a command, whose methods are recorded whenever they are called. */
  standIn(command: Builder): Builder {
    const proxy: Builder = new Proxy(command, {
      get: (target, name) => {
        const member = Reflect.get(target, name);
        if (typeof member !== "function") return member;
        return (...values: unknown[]) => {
          const result = this.record(() => member.apply(target, values));
          if (result === target) return proxy;
          return result instanceof Builder ? this.standIn(result) : result;
        };
      },
    });
    return proxy;
  }

  undo(): void {
    this.root.revision++;
    for (const step of this.steps.splice(0).reverse()) step();
  }
}
