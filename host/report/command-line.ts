/** Flags that change where results go or how fast they come, but not the results. */
const INCIDENTAL = ["--report", "--trace", "--workers", "--junit"];

const quoted = (word: string): string =>
  /^[\w@%+:,./-][\w@%+=:,./-]*$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;

/** The command with these arguments, for a POSIX shell. `overrides` replace the flags of their names. */
export function commandLine(args: string[], overrides: Record<string, number> = {}): string {
  const dropped = [...INCIDENTAL, ...Object.keys(overrides)];
  const kept: string[] = [];
  for (let index = 0; index < args.length; index++) {
    if (dropped.includes(args[index])) index++;
    else if (!dropped.includes(args[index].split("=")[0])) kept.push(args[index]);
  }
  return ["npx", "hushmesh", ...kept, ...Object.entries(overrides).flat().map(String)].map(quoted).join(" ");
}
