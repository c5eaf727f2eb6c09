const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** A copy of `fields` with the one at a dotted `path` set. */
export function withField<T extends object>(fields: T, path: string, value: unknown): T {
  const [key, ...rest] = path.split(".");
  if (rest.length === 0) return { ...fields, [key]: value };
  const inner = Object.hasOwn(fields, key) ? fields[key as keyof T] : undefined;
  return { ...fields, [key]: withField(isRecord(inner) ? inner : {}, rest.join("."), value) };
}
