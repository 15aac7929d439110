/** A text that stands for a value in a report. */
export class Printed {
  // The one mark by which our printer and both runners' diffs take a text as it is.
  readonly $$typeof = Symbol.for('jest.asymmetricMatcher');

  constructor(
    readonly text: string,
    /** `'markup'`, the name of the class whose bytes it decodes, or nothing. */
    readonly source = '',
  ) {}

  toAsymmetricMatcher(): string {
    const { source, text } = this;
    return source === '' || source === 'markup' ? text : `${source} "${text.replace(/["\\]/g, '\\$&')}"`;
  }
}

/** The text of a string, or of what stands for a value. */
export function textOf(copy: unknown): string | undefined {
  return typeof copy === 'string' ? copy : copy instanceof Printed ? copy.text : undefined;
}
