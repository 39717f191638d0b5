/** Where text goes. A Node stream or socket fits as it is. */
export interface Output {
  /** Writes text, in order and whole. */
  write(text: string): unknown;
  /** Whether a terminal shows it. */
  readonly isTTY?: boolean | undefined;
  /** The window's width in cells. Default: 80. */
  readonly columns?: number | undefined;
  /** The window's height. Default: 24. */
  readonly rows?: number | undefined;
}

/** All that a command line needs of the world. Only the two outputs are required. */
export interface Host {
  /** The words after the script's name. */
  readonly argv?: readonly string[] | undefined;
  /** The script's path, which gives the default name and the place of executables. */
  readonly script?: string | undefined;
  /** Reads an environment variable. */
  env?: ((name: string) => string | undefined) | undefined;
  /** Takes results and help. */
  readonly stdout: Output;
  /** Takes errors and questions. */
  readonly stderr: Output;
  /** Set by each run. An action may set it too. */
  exitCode?: number | undefined;
  /**
   * Reports Ctrl-C in place of its usual effect, until the returned function is called.
   * Without it, a shell looks for Ctrl-C in the terminal's input.
   */
  onInterrupt?: ((listener: () => void) => () => void) | undefined;
  /** Where a shell or a question reads. Default: this process's standard input. */
  readonly terminal?: Terminal | undefined;
}

/** The input of a shell: a keyboard or a pipe. Each `on…` returns a function that undoes it. */
export interface Terminal {
  /** Whether a person types here. Otherwise the input is a script. */
  readonly isTTY?: boolean | undefined;
  /** Delivers input, and `null` at its end. While nobody listens, input must wait. */
  onData(
    listener: (bytes: Uint8Array | null) => void,
    onError?: (error: unknown) => void,
  ): () => void;
  /** Turns raw mode on or off. */
  setRaw?: ((raw: boolean) => void) | undefined;
  /**
   * Keeps other code from taking the keys while a prompt is up. For another prompt it may call
   * `stepAside`, and then the result of that once it is over.
   */
  guard?: ((stepAside: () => () => void) => () => void) | undefined;
  /** Reports that the window has a new size. */
  onResize?: ((listener: () => void) => () => void) | undefined;
  /** Reports that the process may be about to end, so that raw mode can be left. */
  onLeave?: ((listener: () => void) => () => void) | undefined;
  /** Stops the process as Ctrl-Z does, and returns when it goes on. */
  suspend?: (() => void) | undefined;
  /** What else prints here. While a prompt is up, its output is moved above the prompt. */
  readonly shared?:
    | { console?: object | undefined; outputs?: readonly Output[] | undefined }
    | undefined;
}
