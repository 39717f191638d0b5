// Notes what an extension adds to a tree, so that it can be taken away again.

import { Builder } from "../command/cli.ts";
import { INHERITED_LISTS, type Node } from "../command/tree.ts";
import { hasLoaded } from "./mount.ts";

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

function snapshotOf(node: Node) {
  return { ...node, lists: listsOf(node).map((list) => [...list]) };
}

type Snapshot = ReturnType<typeof snapshotOf>;

/** Undoes what happened to a command between two moments. What somebody else did later stays. */
function revert(node: Node, before: Snapshot, after: Snapshot): void {
  if (before.isImplied) {
    if (!after.isImplied) withdraw(node);
    return;
  }
  if (node.handler === after.handler) node.handler = before.handler;
  if (node.argumentFields === after.argumentFields) node.argumentFields = before.argumentFields;
  listsOf(node).forEach((list, index) => {
    const old = before.lists[index];
    after.lists[index].forEach((item, at) => {
      const isNew = at >= old.length || (old[at] !== item && !old.includes(item));
      if (isNew && list.includes(item)) list.splice(list.lastIndexOf(item), 1);
    });
  });
}

export interface Journal {
  /** Notes every change to the tree until `change` returns, or first awaits. */
  record<Result>(change: () => Result): Result;
  /** A stand-in for a command, whose methods are recorded whenever they are called. */
  standIn(command: Builder): Builder;
  undo(): void;
}

export function createJournal(root: Node): Journal {
  const changes: Parameters<typeof revert>[] = [];
  let isRecording = false;

  function record<Result>(change: () => Result): Result {
    if (isRecording) return change();
    const outer = root.onChange;
    const changed = new Map<Node, Snapshot>();
    isRecording = true;
    root.onChange = (node) => {
      outer?.(node);
      if (!changed.has(node)) changed.set(node, snapshotOf(node));
    };
    try {
      return change();
    } finally {
      isRecording = false;
      root.onChange = outer;
      for (const [node, before] of changed) changes.push([node, before, snapshotOf(node)]);
    }
  }

  function standIn(command: Builder): Builder {
    return new Proxy(command, {
      get(target, name, proxy) {
        const member = Reflect.get(target, name);
        if (typeof member !== "function") return member;
        return (...values: unknown[]) => {
          const result = record(() => member.apply(target, values));
          if (result === target) return proxy;
          return result instanceof Builder ? standIn(result) : result;
        };
      },
    });
  }

  function undo(): void {
    root.revision++;
    for (const change of changes.splice(0).reverse()) revert(...change);
  }

  return { record, standIn, undo };
}
