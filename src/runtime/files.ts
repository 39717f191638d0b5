// Files, through the `node:` modules that all three runtimes have.

import { english, type Say } from "../messages.ts";
import { CliError } from "../text.ts";
import { builtin, type Host, isAllowed, isWindows, sleepNow, type SystemError } from "./host.ts";

interface Stats {
  size: number;
  mtimeMs: number;
  uid: number;
  gid: number;
  isFile(): boolean;
  isDirectory(): boolean;
  isFIFO(): boolean;
}

interface FileSystem {
  constants: { O_RDWR: number; O_WRONLY: number; O_NONBLOCK: number };
  openSync(path: string, flags: string | number, mode?: number): number;
  closeSync(descriptor: number): void;
  fstatSync(descriptor: number): Stats;
  fchownSync(descriptor: number, user: number, group: number): void;
  fsyncSync(descriptor: number): void;
  ftruncateSync(descriptor: number, size: number): void;
  readSync(
    descriptor: number,
    to: Uint8Array,
    at: number,
    count: number,
    from: number | null,
  ): number;
  readFileSync(path: string): Uint8Array;
  writeSync(descriptor: number, bytes: Uint8Array): number;
  writeFileSync(descriptor: number, data: string | Uint8Array): void;
  mkdirSync(path: string, options: { recursive: boolean; mode: number }): void;
  readdirSync(path: string, options: { withFileTypes: true }): Entry[];
  readlinkSync(path: string): string;
  realpathSync(path: string): string;
  renameSync(from: string, to: string): void;
  unlinkSync(path: string): void;
  statSync(path: string): Stats;
}

interface Entry {
  name: string;
  isDirectory(): boolean;
  isSymbolicLink(): boolean;
}

interface Paths {
  dirname(path: string): string;
  resolve(...paths: string[]): string;
}

interface Urls {
  fileURLToPath(url: string | URL): string;
  pathToFileURL(path: string): URL;
}

export const fs = (): FileSystem => builtin("fs");
export const paths = (): Paths => builtin("path");

/** Refuses what Deno would ask about, since a question from it would land on the prompt. */
export function requirePermission(
  name: "read" | "write" | "run",
  target: string,
  say: Say = english,
): void {
  if (isAllowed(name, name === "run" ? { command: target } : { path: target })) return;
  const message = say("Deno needs {flag} for {target}", { flag: `--allow-${name}`, target });
  throw new CliError(message, { code: "permission" });
}

/** What is at `path`, if anything that may be looked at. */
export function stat(path: string): Stats | undefined {
  try {
    return isAllowed("read", { path }) ? fs().statSync(path) : undefined;
  } catch {
    return undefined;
  }
}

/** As many links as Linux follows in one path. */
const MOST_LINKS = 40;

/** Where a path leads through links, even to a file that is not there yet. */
export function followLinks(path: string): string {
  for (let count = 0; count < MOST_LINKS && isAllowed("read", { path }); count++) {
    if (stat(path)) return fs().realpathSync(path);
    try {
      const target = fs().readlinkSync(path);
      // A `..` in the target starts from the link's real folder.
      path = paths().resolve(followLinks(paths().dirname(path)), target);
    } catch {
      break; // It is no link.
    }
  }
  return path;
}

export function homeOf(host: Host): string | undefined {
  return host.env?.("HOME") ?? host.env?.("USERPROFILE");
}

/** The absolute path of a path or a `file:` URL. */
export function toPath(place: string | URL): string {
  const text = String(place);
  return /^file:/.test(text) ? builtin<Urls>("url").fileURLToPath(text) : paths().resolve(text);
}

/** The URL of a path or a URL. A scheme has two letters or more, unlike a Windows drive. */
export function toUrl(place: string | URL): string {
  const text = String(place);
  return /^[a-z]{2,}:/i.test(text) ? text : builtin<Urls>("url").pathToFileURL(toPath(text)).href;
}

const OWNER_ONLY = 0o600;

/** Opens a file for the time of `use`. If that makes the file, only its owner may read it. */
export function withFile<Result>(
  path: string,
  flags: string,
  use: (descriptor: number) => Result,
): Result {
  const descriptor = fs().openSync(path, flags, OWNER_ONLY);
  try {
    return use(descriptor);
  } finally {
    fs().closeSync(descriptor);
  }
}

/** Windows refuses to replace or remake a file that is open elsewhere, if only to be looked at. */
export function mayBeInUse(error: unknown): boolean {
  return isWindows() && /^(EPERM|EBUSY)$/.test((error as SystemError).code ?? "");
}

/** Milliseconds after which a lock is taken to belong to a process that was killed. */
const STALE_LOCK = 2000;
/** Windows refuses a lock in a read-only folder as it does one in use, so the tries are few. */
const MOST_REFUSALS = 10;

/** Gives the error if the lock stays. If it is gone, another process has found it stale. */
function unlock(lock: string): unknown {
  try {
    fs().unlinkSync(lock);
  } catch (error) {
    if (/^(EACCES|EPERM|EROFS)$/.test((error as SystemError).code ?? "") && !mayBeInUse(error)) {
      return error;
    }
  }
}

/** Waits for a lock, and says whether it could be had. Throws if a stale one cannot be removed. */
function acquire(lock: string): boolean {
  if (!isAllowed("write", { path: lock })) return false;
  const deadline = Date.now() + 2 * STALE_LOCK;
  let refusals = 0;
  while (Date.now() <= deadline) {
    try {
      return withFile(lock, "wx", () => true);
    } catch (error) {
      const isHeld = (error as SystemError).code === "EEXIST";
      if (!isHeld && (!mayBeInUse(error) || ++refusals > MOST_REFUSALS)) return false;
    }
    const age = Date.now() - (stat(lock)?.mtimeMs ?? Date.now());
    // A clock that was set back makes a lock seem to come from the future.
    const failure = Math.abs(age) > STALE_LOCK ? unlock(lock) : sleepNow(1);
    if (failure) throw failure;
  }
  return false;
}

/** Runs `work` while no other process holds the lock on `path`, or tells it that there is none. */
export function withLock(path: string, work: (isLocked: boolean) => void): void {
  const lock = path + ".lock";
  let isLocked = false;
  try {
    isLocked = acquire(lock);
  } finally {
    try {
      work(isLocked);
    } finally {
      if (isLocked) unlock(lock);
    }
  }
}
