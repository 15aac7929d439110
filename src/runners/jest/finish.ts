import { realProcess } from '../../platform/builtin.js';
import { time } from '../../platform/clock.js';
import { kindOf } from '../../platform/kinds.js';
import { addNote, isWaitError } from '../../report/errors.js';
import type { TestScope } from '../../scope/test-scope.js';
import { claimRejection } from '../../scope/timed-scope.js';
import type { CircusTest } from './circus.js';

function errorsOf(test: CircusTest): unknown[] {
  return test.errors.map((entry): unknown => (Array.isArray(entry) ? entry[0] : entry));
}

/** The error may be one that other tests throw too, so it stays as it is. */
function withNote(error: Error, note: string): Error {
  const copy = Object.assign(new Error(error.message, error), error, { name: error.name, stack: error.stack });
  addNote(copy, note);
  return copy;
}

/** What a test fails with need not be an error: for a timeout it is text. */
function addToFailure(test: CircusTest, note: string): void {
  const [first] = errorsOf(test);
  if (kindOf(first) === 'Error') test.errors[0] = withNote(first as Error, note);
  else test.errors.push(Object.assign(new Error(note), { stack: note }));
}

const slowdownNotes = new Map<CircusTest, ((file: string | undefined) => string) | undefined>();

/** Call this at the end of the file. Jest adds some errors after a test's end, such as those of its snapshots. */
export function addSlowdownNotes(file: string | undefined): void {
  for (const [test, note] of slowdownNotes) if (note && test.errors.length > 0) addToFailure(test, note(file));
}

let interception: { users: number; undo: () => void } | undefined;

/** Circus would give a rejection of ours to whichever test started last. Returns a cancel function. */
function interceptRejections(host: { emit(name: string, ...args: unknown[]): boolean }): () => void {
  if (!interception) {
    const emit = Reflect.get(host, 'emit');
    host.emit = (name, ...args) =>
      (name === 'unhandledRejection' && claimRejection(args[0])) || emit.call(host, name, ...args);
    interception = { users: 0, undo: () => ((host.emit = emit), (interception = undefined)) };
  }
  const current = interception;
  current.users++;
  return () => void (--current.users === 0 && current.undo());
}

/** Resolves with the errors that come of ending a test's scope, among them those of helpers that were not awaited. */
async function end(test: CircusTest, scope: TestScope, hasFailed: boolean): Promise<unknown[]> {
  const host = scope.waits.size > 0 && realProcess();
  const stop = host && interceptRejections(host);
  const errors = await scope.end(hasFailed);
  errors.push(...(test.unhandledRejectionErrorByPromise?.values() ?? []));
  test.unhandledRejectionErrorByPromise?.clear();
  await scope.releaseCallers();
  if (stop) stop();
  return errors;
}

/** Ends a test's scope, and gives circus the errors that come of that. `thrown` is what the test has failed with. */
export async function finish(test: CircusTest, scope: TestScope, thrown = errorsOf(test)): Promise<void> {
  if (test.failing) {
    // Either its body threw, which circus has forgotten, or it has failed for passing. A failure at its end makes up for that.
    const index = errorsOf(test).indexOf(test.asyncError);
    if ((await end(test, scope, index < 0)).length > 0 && index >= 0) test.errors.splice(index, 1);
    return;
  }
  const errors = await end(test, scope, thrown.length > 0);
  test.errors.push(...errors.filter((error) => !thrown.includes(error)));
  errorsOf(test).forEach((error, index) => {
    const note = scope.notes.get(error as Error);
    if (note) test.errors[index] = withNote(error as Error, note);
  });
  if (time.slowdown) slowdownNotes.set(test, time.slowdown.noteFor(scope));
  // Jest prints a `cause` in full, and ours is in the message already. The test is done with the error.
  for (const error of [...thrown, ...errors].filter(isWaitError)) Reflect.deleteProperty(error, 'cause');
}
