/** Adds a paragraph to an error's message, and to the copy of that in its stack. */
export function addNote(error: { message: string; stack?: string | undefined }, note: string): void {
  const { message, stack = '' } = error;
  const text = `${message}\n\n${note}`;
  error.stack = message && stack.includes(message) ? stack.replace(message, () => text) : `${note}\n\n${stack}`;
  error.message = text;
}
