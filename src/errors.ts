import { escape } from "./text.ts";

/** What a {@link CliError} may say besides its message. */
export interface CliErrorOptions {
  /** A name for the kind of error. Default: `"error"`. */
  code?: string | undefined;
  /** The exit code that it causes. Default: 1. */
  exitCode?: number | undefined;
  /** The error behind it. */
  cause?: unknown;
}

/** An error meant for the user. It prints as one line, with no stack. */
export class CliError extends Error {
  /** Always `"CliError"`. */
  override name = "CliError";
  /** The kind of error, such as `"unknown-option"`. */
  code: string;
  /** The exit code that it causes. */
  exitCode: number;

  /** Makes an error that exits 1, unless `options` says otherwise. */
  constructor(message: string, options: CliErrorOptions = {}) {
    super(message, options);
    this.code = options.code ?? "error";
    this.exitCode = options.exitCode ?? 1;
  }
}

type UsageCode =
  | "unknown-command"
  | "unknown-option"
  | "missing-command"
  | "missing-argument"
  | "missing-value"
  | "missing-option"
  | "extra-argument"
  | "invalid-value"
  | "conflict";

/** A mistake in what the user typed. Any advice follows in parentheses. */
export function usageError(code: UsageCode, message: string, advice?: string): CliError {
  // Any part may hold the user's text, even what an author's `parse` has thrown.
  return new CliError(escape(advice ? `${message} (${advice})` : message), { code, exitCode: 2 });
}

export const INTERRUPTED = 130;

export function interruption(): CliError {
  return new CliError("interrupted", { code: "interrupted", exitCode: INTERRUPTED });
}

export function isInterruption(error: unknown): boolean {
  return error instanceof CliError && error.code === "interrupted";
}

/** The message of anything that can be thrown. */
export function messageOf(error: unknown): string {
  try {
    return String((error as Error | undefined)?.message || error);
  } catch {
    return "unknown error"; // An object with no prototype cannot become a string.
  }
}

/** Makes the stack of a mistake in a definition start where its author called `entry`. */
export function atCallOf(entry: object, error: unknown): unknown {
  // It is no part of the language, but all three runtimes have it.
  Object(Error).captureStackTrace?.(error, entry);
  return error;
}
