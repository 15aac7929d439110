import { stripVTControlCharacters } from 'node:util';

export const isVitest = typeof vi !== 'undefined';

/** `vi` or `jest`. */
export const mocks = isVitest ? vi : jest;

/** What `wait` rejects with. */
export async function rejectionOf(wait) {
  const outcome = await Promise.allSettled([wait]);
  if (outcome[0].status === 'fulfilled') throw new Error('This should have failed, but it passed.');
  return outcome[0].reason;
}

/** The text that `wait` fails with, without colour. */
export async function reportOf(wait) {
  return stripVTControlCharacters((await rejectionOf(wait)).message);
}

export function thrownBy(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error('This should have thrown, but it returned.');
}

export const never = () => new Promise(() => {});

export const throwing = (error) => () => {
  throw error;
};
