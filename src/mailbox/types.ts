import type { WakeSource } from '../options/types.js';

/** What `monitor` sends when a task ends. */
export interface Down<Value = unknown> {
  type: 'down';
  /** What `monitor` returned for this task. */
  ref: symbol;
  /** `'normal'`, or the error, exit code or signal. */
  reason: unknown;
  /** What a promise resolved with. */
  value?: Value;
}

/** One call of a function that `deferred` made. The call stays pending until the test answers it. */
export interface Deferred<Args extends unknown[] = unknown[], Result = unknown> {
  args: Args;
  /** Makes the call resolve with `result`. */
  resolve(result: Result | PromiseLike<Result>): void;
  /** Makes the call reject with `error`. */
  reject(error?: unknown): void;
}

/** A `ChildProcess`. */
interface Child {
  readonly exitCode: number | null;
  readonly stdout: object | null;
  readonly stderr: object | null;
}

/** An `EventEmitter` or an `EventTarget`. */
export type Listenable =
  | { on(event: never, listener: () => void): unknown }
  | { addListener(event: never, listener: () => void): unknown }
  | { addEventListener(event: never, listener: () => void): unknown };

export interface Observable<T> {
  subscribe(observer: { next(value: T): void; error(error: unknown): void; complete(): void }): unknown;
}

type Pipeable<Value> =
  | AsyncIterable<Value>
  | Observable<Value>
  // `Value` is inferred from the last overload of `subscribe`, which in RxJS takes a function.
  | (Observable<Value> & { subscribe(next: (value: Value) => void): unknown });

type Text = Pipeable<string | ArrayBufferView | ArrayBuffer> | Child;

interface PipeOptions {
  /** Closes the mailbox when the stream, or the child and its output, has ended, so that a receive fails at once. Default: `false`. */
  close?: boolean | undefined;
}

/** A promise, a `ChildProcess` or a `Worker`. */
export type Task = PromiseLike<unknown> | { readonly exitCode: number | null } | { readonly threadId: number };

type ArgumentsIn<T> = unknown extends T ? unknown[] : Extract<T, readonly unknown[]>;

/** Keeps messages, in order, until they are received or the test in which they came has ended. */
export interface Mailbox<T = unknown> extends WakeSource {
  /** How many messages the mailbox holds. */
  readonly size: number;
  /** A list of the messages, oldest first. One that has changed is shown as it was sent. */
  readonly messages: T[];
  /** Adds a message, which patterns see as it is now. It is bound, so you can pass it as a callback. */
  readonly send: (message: T) => void;
  /** Drops the messages that the mailbox holds. Listeners, pipes and waiting receives go on. */
  readonly clear: () => void;
  /**
   * Makes a function to pass to your code. Each call sends the list of its arguments as one message.
   *
   * @example
   * signUp('ada', requests.callback());
   */
  callback(): (...args: ArgumentsIn<T>) => undefined;
  /**
   * Makes a function to pass to your code. Each call sends the list of its arguments, and returns what `impl` returns.
   * A failed assertion in `impl` fails the waiting receive, or else the next receive, or else the test.
   */
  callback<Args extends ArgumentsIn<T> = ArgumentsIn<T>, Result = unknown>(
    impl: (...args: Args) => Result,
  ): (...args: [] extends Args ? ArgumentsIn<T> : Args) => Result;
  /**
   * Makes an async function whose calls the test answers. Each call sends `{ args, resolve, reject }`.
   * A call that is never answered is no error.
   *
   * @example
   * const calls = createMailbox<Deferred<[query: string], string[]>>();
   * const box = new SearchBox(calls.deferred());
   * (await assertReceive(calls)).resolve(['ada']);
   */
  deferred<Args extends unknown[] = unknown[], Result = unknown>(this: {
    readonly send: (message: Deferred<Args, Result>) => void;
  }): (...args: Args) => Promise<Result>;
  /**
   * Sends a message for each event: its one argument, or the list of several, or what `map` returns for them.
   * Returns a function that stops listening. It also stops when the test ends.
   *
   * @example
   * frames.listen(socket, 'message', { map: (data) => JSON.parse(String(data)) });
   */
  listen(
    target: Listenable,
    event: string | symbol,
    // eslint-disable-next-line @typescript-eslint/no-explicit-any -- an event's arguments cannot be inferred from overloads of `on`
    options?: { map?: ((...args: any[]) => T) | undefined },
  ): () => void;
  /**
   * Sends what `map` returns for each line of UTF-8 text. Returns a function that stops the pipe.
   *
   * @example
   * logs.pipe(child.stdout, { lines: true, map: (line) => JSON.parse(line) });
   */
  pipe(source: Text, options: PipeOptions & { lines: true; map: (line: string) => T }): () => void;
  /**
   * Sends each line of UTF-8 text, without its ending. Of a child process, it sends both outputs.
   * Returns a function that stops the pipe.
   *
   * @example
   * output.pipe(child, { lines: true, close: true });
   */
  pipe(source: string extends T ? Text : never, options: PipeOptions & { lines: true; map?: undefined }): () => void;
  /**
   * Sends what `map` returns for each value of an async iterable or an Observable.
   * Returns a function that stops it.
   */
  pipe<Value>(
    source: Pipeable<Value>,
    options: PipeOptions & { lines?: false | undefined; map: (value: Value) => T },
  ): () => void;
  /** Sends each value of an async iterable or an Observable. Returns a function that stops the pipe. */
  pipe(source: Pipeable<T>, options?: PipeOptions & { lines?: false | undefined; map?: undefined }): () => void;
  /** Sends what `map` returns for each chunk of a child's two outputs. Returns a function that stops the pipe. */
  pipe(child: Child, options: PipeOptions & { lines?: false | undefined; map: (chunk: Uint8Array) => T }): () => void;
  /** Sends each chunk of bytes that a child writes to either output. Returns a function that stops the pipe. */
  pipe(
    child: [Extract<T, Uint8Array | string>] extends [never] ? (unknown extends T ? Child : never) : Child,
    options?: PipeOptions & { lines?: false | undefined; map?: undefined },
  ): () => void;
  /** Sends one `Down` message when `task` has ended, after its output and its messages. Returns the `ref` of that message. */
  monitor(task: Task): symbol;
  /** Ignores later messages. You can still receive the messages that it holds. Any other receive fails at once. */
  close(reason?: unknown): void;
}

export interface MailboxOptions {
  /** A name for the mailbox in failures. */
  name?: string | undefined;
  /** How many messages the mailbox may hold. After one too many, every receive fails. Default: 1,000,000. */
  limit?: number | undefined;
}

/** A spy of Jest, Vitest, Sinon or `node:test`. A method that was spied on keeps its own type. */
export type Spy =
  | { readonly mock: { readonly calls: readonly unknown[] } }
  | { readonly args: readonly unknown[]; readonly callCount: number }
  | ((...args: never[]) => unknown);

/** What can be received from: a mailbox or a spy. */
export type Source = { readonly messages: unknown[]; readonly size: number } | Spy;

/** A mailbox's message, or a spy's argument array. */
export type MessageOf<S> = 0 extends 1 & S
  ? unknown
  : S extends { readonly messages: (infer T)[] }
    ? T
    : S extends { readonly mock: { readonly calls: readonly (infer Call)[] } }
      ? Call extends { arguments: infer Args }
        ? Args
        : Call
      : S extends { readonly args: readonly (infer Args)[] }
        ? Args
        : S extends (...args: infer Args) => unknown
          ? Args
          : never;
