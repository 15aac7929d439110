import type { IncomingMessage, ServerResponse } from 'node:http';

/** The whole response was handed to the network, or a handler dropped the connection, or it broke. */
type Outcome = 'sent' | 'dropped' | 'cut off';

/** Calls back once with the outcome. Returns a function that drops the connection. */
export function onOutcome(
  { socket }: IncomingMessage,
  outgoing: ServerResponse,
  listener: (outcome: Outcome) => void,
): () => void {
  let isKnown = false;
  const report = (outcome: Outcome): void => {
    if (isKnown) return;
    isKnown = true;
    listener(outcome);
  };
  // Node also says `finish` when it gives up on a broken socket, and may close a good one right after.
  outgoing.prependOnceListener('finish', () => report(socket.destroyed || socket.errored ? 'cut off' : 'sent'));
  outgoing.once('close', () => report('cut off'));
  return () => {
    report('dropped');
    outgoing.destroy();
  };
}
