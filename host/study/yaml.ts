// YAML, and so JSON, within limits that are checked while it is read.
import { type CST, Composer, type Document, Lexer, LineCounter, Parser, isMap, isScalar, visit } from "yaml";
import { InputError } from "../errors.js";
import { NOT_UTF8, UNREADABLE } from "../network/text.js";
import { formatNumber } from "../units.js";

const MAX_DEPTH = 32;
const MAX_ALIASES = 100;
/** Words, marks and runs of blanks. An inline network of 10,000 links has about 110,000. */
const MAX_TOKENS = 150_000;

export interface Yaml {
  document: Document;
  value: unknown;
  /** `file:line` of an offset in the text. */
  place(offset: number): string;
}

type Refuse = (offset: number, problem: string) => never;

export function readYaml(text: string, file: string): Yaml {
  const lineCounter = new LineCounter();
  const place = (offset: number): string => `${file}:${lineCounter.linePos(offset).line}`;
  const refuse: Refuse = (offset, problem) => {
    throw new InputError(`${place(offset)}: ${problem}`);
  };
  // The library's own check for repeated keys takes time in the square of their number.
  const composer = new Composer({ uniqueKeys: false, stringKeys: true, merge: true, resolveKnownTags: false });
  const source = tidy(text);
  const tokens = tokensOf(lexemesOf(source, file), lineCounter, refuse);
  const [document, ...others] = composer.compose(tokens, true, source.length);
  const [error] = document.errors;
  if (error) refuse(error.pos[0], error.message.slice(0, 200));
  const second = others.find(({ contents }) => contents !== null && !(isScalar(contents) && contents.value === null));
  if (second) refuse(second.range[0], "a second document starts here, and a file holds one scenario");
  checkNodes(document, refuse);
  try {
    return { document, value: document.toJS({ maxAliasCount: MAX_ALIASES }), place };
  } catch (cause) {
    throw new InputError(`${file}: ${(cause as Error).message.slice(0, 200)}`);
  }
}

/** Undoes what editors and web pages do to a file, and keeps its line numbers. */
function tidy(text: string): string {
  const plain = text
    .replace(/\r{0,2}\n|\r/g, "\n")
    .replace(/^[ \u00a0]+|:\u00a0/gm, (blanks) => blanks.replaceAll("\u00a0", " "));
  const withoutComments = plain.replace(/^[ \t]*\/\/.*/gm, "");
  return withoutComments.trimStart().startsWith("{") ? withoutComments : plain;
}

/** Counts before anything is parsed, which would cost more than twice as much. */
function lexemesOf(text: string, file: string): string[] {
  const lexemes: string[] = [];
  for (const lexeme of new Lexer().lex(text)) {
    if (lexemes.push(lexeme) > MAX_TOKENS) {
      // Only the parser feeds the line counter.
      const line = lexemes.join("").split("\n").length;
      throw new InputError(
        `${file}:${line}: more tokens than the limit of ${formatNumber(MAX_TOKENS)}. A large network belongs in a file of its own`,
      );
    }
  }
  return lexemes;
}

function* tokensOf(lexemes: string[], lineCounter: LineCounter, refuse: Refuse): Generator<CST.Token> {
  const parser = new Parser(lineCounter.addNewLine);
  lineCounter.addNewLine(0);
  let aliases = 0;
  for (const lexeme of lexemes) {
    yield* parser.next(lexeme);
    const { offset, stack } = parser;
    if (stack.length > MAX_DEPTH + 2) refuse(offset, `nested deeper than the limit of ${MAX_DEPTH}`);
    if (lexeme[0] === "*" && ++aliases > MAX_ALIASES) refuse(offset, `more aliases than the limit of ${MAX_ALIASES}`);
  }
  yield* parser.end();
}

function checkNodes(document: Document, refuse: Refuse): void {
  const anchors = new Map<string, unknown>();
  visit(document, {
    Alias(_, { source, range }, ancestors) {
      const contains = ancestors.some((ancestor) => ancestor === anchors.get(source));
      if (contains) refuse(range?.[0] ?? 0, "an alias may not stand inside its own anchor");
    },
    Value(_, node) {
      if (node.anchor) anchors.set(node.anchor, node);
      if (isScalar(node) && typeof node.value === "string" && node.value.includes(UNREADABLE)) {
        refuse(node.range?.[0] ?? 0, `this line ${NOT_UTF8}`);
      }
      if (!isMap(node)) return;
      const keys = new Set<unknown>();
      for (const { key } of node.items) {
        if (!isScalar(key)) continue;
        if (keys.has(key.value)) refuse(key.range?.[0] ?? 0, `the key "${String(key.value).slice(0, 40)}" is repeated`);
        keys.add(key.value);
      }
    },
  });
}
