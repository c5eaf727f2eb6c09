/** Text that is already HTML. Anything else that goes into a template is escaped, so users' text stays text. */
export class Markup {
  constructor(readonly text: string) {}
}

export type Content = Markup | string | number | false | undefined | Content[];

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (Array.isArray(content)) return content.map(render).join("");
  if (content === false || content === undefined) return "";
  return String(content)
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(/[^\P{Cc}\n]/gu, "�");
}

// Not named `html`, which Prettier would take as leave to add white space.
export const markup = (parts: TemplateStringsArray, ...contents: Content[]): Markup =>
  new Markup(parts.map((part, index) => part.replace(/\n\s+/g, "\n") + render(contents[index])).join(""));

/** Data for the page's script. With no `<` left in it, nothing can close its element. */
export const embed = (data: unknown): Markup =>
  markup`<script type="application/json">${new Markup(JSON.stringify(data).replaceAll("<", "\\u003c"))}</script>`;
