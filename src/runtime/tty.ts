// Opens the terminal that controls this process, apart from its standard streams.

import { english, type Say } from "../messages.ts";
import { fs, requirePermission } from "./files.ts";
import { builtin, isWindows, type SystemError } from "./globals.ts";
import type { InputStream } from "./guard.ts";
import type { Output } from "./interfaces.ts";

interface ReadStream extends InputStream {
  _read(): void;
  push(bytes: Uint8Array | null): void;
}

interface Terminals {
  ReadStream: new (descriptor: number) => ReadStream;
  WriteStream: new (descriptor: number) => Output;
}

/** Milliseconds between looks for a key. */
const POLL = 10;

/** Bun's own read cannot be cancelled: it would keep the process alive, and take a child's keys. */
function readByPolling(stream: ReadStream, descriptor: number): void {
  const poll = () => {
    if (stream.isPaused()) return stream.once("resume", poll);
    const bytes = new Uint8Array(4096);
    try {
      const count = fs().readSync(descriptor, bytes, 0, bytes.length, null);
      stream.push(count ? bytes.subarray(0, count) : null);
    } catch (error) {
      if ((error as SystemError).code === "EAGAIN") setTimeout(poll, POLL);
      else stream.push(null);
    }
  };
  stream._read = poll;
}

/** Throws if there is no such terminal. */
export function openKeys(say: Say = english): InputStream {
  const { O_RDWR, O_NONBLOCK } = fs().constants;
  const isPolled = "Bun" in globalThis && !isWindows();
  const path = isWindows() ? "\\\\.\\CONIN$" : "/dev/tty";
  requirePermission("read", path, say);
  requirePermission("write", path, say);
  const descriptor = fs().openSync(path, isPolled ? O_RDWR | O_NONBLOCK : O_RDWR);
  const stream = new (builtin<Terminals>("tty").ReadStream)(descriptor);
  if (isPolled) readByPolling(stream, descriptor);
  return stream;
}

export function openDisplay(): Output {
  const descriptor = fs().openSync(isWindows() ? "\\\\.\\CONOUT$" : "/dev/tty", "r+");
  return new (builtin<Terminals>("tty").WriteStream)(descriptor);
}
