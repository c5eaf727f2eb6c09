// Scripts as text, a call a line: its name, time, peer, tag and data in hexadecimal. `(n)` stands for n zero bytes.
const hexOf = (data) => Buffer.from(data).toString("hex");

export const formatScript = (script) =>
  script
    .map(({ name, timeUs, peer = 0, tag = 0, data = [] }) => {
      const hex = hexOf(data).replace(/(?:00){6,}|../g, (run) => (run.length > 2 ? `(${run.length / 2})` : run));
      return `${name} ${timeUs} ${peer} ${name === "receive" ? 0 : tag} ${hex}`.trim();
    })
    .join("\n");

export const parseScript = (text) =>
  text
    .trim()
    .split("\n")
    .map((line) => {
      const [name, timeUs, peer, tag, packed = ""] = line.trim().split(" ");
      const hex = packed.replace(/\((\d+)\)/g, (_, count) => "00".repeat(count));
      return { name, timeUs: Number(timeUs), peer: Number(peer), tag: Number(tag), data: Buffer.from(hex, "hex") };
    });
