const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** A copy of `fields` with the one at a dotted `path` set. */
export function withField<T extends object>(fields: T, path: string, value: unknown): T {
  const [key, ...rest] = path.split(".");
  if (rest.length === 0) return { ...fields, [key]: value };
  const inner = Object.hasOwn(fields, key) ? fields[key as keyof T] : undefined;
  return { ...fields, [key]: withField(isRecord(inner) ? inner : {}, rest.join("."), value) };
}

export type FieldValue = string | number | boolean;

/** Text from a flag, as the number or boolean that it spells, if it does. */
export function scalar(text: string): FieldValue {
  if (text === "true" || text === "false") return text === "true";
  return /^-?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/.test(text) ? Number(text) : text;
}
