import { reportOf } from '../helpers/runner.js';

/** The rows of a wait's history, without their times. */
export async function rowsOf(wait) {
  const [, table] = (await reportOf(wait)).split('Seen, oldest first:\n');
  return table.split('\n').map((row) => row.replace(/^ *\S+ +/, '').replace(/ +/g, ' '));
}
