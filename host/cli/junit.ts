export interface TestCase {
  name: string;
  detail: string;
  ok: boolean;
}

/** XML 1.0 has no way at all to write most control characters. */
const escapeXml = (text: string): string =>
  text.replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, " ").replace(/[<>&"']/g, (mark) => `&#${mark.charCodeAt(0)};`);

export function junitXml(suite: string, cases: TestCase[]): string {
  const failures = cases.filter(({ ok }) => !ok).length;
  const lines = cases.map(({ name, detail, ok }) => {
    const body = ok ? `<system-out>${escapeXml(detail)}</system-out>` : `<failure message="${escapeXml(detail)}"/>`;
    return `    <testcase classname="hushmesh.budget" name="${escapeXml(name)}">${body}</testcase>`;
  });
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    "<testsuites>",
    `  <testsuite name="${escapeXml(suite)}" tests="${cases.length}" failures="${failures}">`,
    ...lines,
    "  </testsuite>",
    "</testsuites>\n",
  ].join("\n");
}
