/** The path of a field or an item, as it would be written in code: `items[2].status`. */
export function pathTo(path: string, key: PropertyKey): string {
  if (typeof key !== 'string' || /^\d+$/.test(key)) return `${path}[${String(key)}]`;
  if (!/^[\p{L}_$][\p{L}\d_$]*$/u.test(key)) return `${path}[${JSON.stringify(key)}]`;
  return path === '' ? key : `${path}.${key}`;
}
