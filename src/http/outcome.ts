import type { IncomingMessage, ServerResponse } from 'node:http';

/** The whole response was handed to the network, or a handler dropped the connection, or it broke. */
type Outcome = 'sent' | 'dropped' | 'cut off';

export interface WatchedResponse {
  outcome: Promise<Outcome>;
  /** Aborts if the response is cut off. */
  signal: AbortSignal;
  /** Drops the connection on purpose. */
  drop: () => void;
}

/** Follows a response to its end. */
export function watchResponse({ socket }: IncomingMessage, outgoing: ServerResponse): WatchedResponse {
  const hangUp = new AbortController();
  let known: Outcome | undefined;
  let resolve: (outcome: Outcome) => void;
  const report = (outcome: Outcome): void => {
    known ??= outcome;
    resolve(known);
    if (known === 'cut off') hangUp.abort();
  };
  // Node also says `finish` when it gives up on a broken socket, and may close a good one right after.
  outgoing.prependOnceListener('finish', () => report(socket.destroyed || socket.errored ? 'cut off' : 'sent'));
  outgoing.once('close', () => report('cut off'));
  return {
    outcome: new Promise((settle) => (resolve = settle)),
    signal: hangUp.signal,
    drop() {
      report('dropped');
      outgoing.destroy();
    },
  };
}
