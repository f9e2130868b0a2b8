// Hides the values of variables in messages, since they may be secrets.

/** A value this long is hidden even inside a word. A shorter one would turn up there by chance. */
const DISTINCTIVE = 6;

const WORD = '[\\p{L}\\p{N}_]';

/** @param used the name of the variable behind each value */
export function redactor(used: ReadonlyMap<string, string>): (text: string) => string {
  const names = new Map<string, string>();
  for (const [value, name] of used) for (const spelling of spellingsOf(value)) names.set(spelling, name);
  if (!names.size) return (text) => text;
  const longestFirst = [...names.keys()].sort((a, b) => b.length - a.length);

  return (text) => {
    const found = longestFirst.filter((spelling) => text.includes(spelling));
    if (!found.length) return text;
    // What is hidden already is passed over, so that hiding twice is harmless.
    const hidden = new Set(Array.from(names.values(), (name) => `\${${name}}`));
    const marks = [...hidden].filter((mark) => text.includes(mark));
    const pieces: string[] = [];
    for (let at = 0; at < text.length;) {
      const value = found.find(
        (spelling) => text.startsWith(spelling, at) && standsAlone(text, at, spelling),
      );
      const kept = value ?? marks.find((mark) => text.startsWith(mark, at)) ?? text[at]!;
      pieces.push(value === undefined ? kept : `\${${names.get(value)}}`);
      at += kept.length;
    }
    return pieces.join('');
  };
}

/** A value, as messages are apt to show it: quoted, trimmed, or just the password of a URL. */
function spellingsOf(value: string): string[] {
  const password = /^[a-z][\w+.-]*:\/\/[^/:@]*:([^/]+)@/i.exec(value)?.[1];
  const inUrl = encodeURIComponent(value.replace(/\p{Surrogate}/gu, '\ufffd'));
  return [value, value.trim(), JSON.stringify(value).slice(1, -1), inUrl, password ?? value];
}

/** The `0` in a schema's "expected number to be >0" is its own bound, whatever a variable holds. */
const JOINED_BEFORE = new RegExp(`(${WORD}|[<>]=?)$`, 'u');
const JOINED_AFTER = new RegExp(`^${WORD}`, 'u');

function standsAlone(text: string, at: number, value: string): boolean {
  if (value.length >= DISTINCTIVE) return true;
  const end = at + value.length;
  const before = text
    .slice(Math.max(at - 2, 0), at)
    .replace(/[<>]=?$/, (sign) => (isNaN(+value) ? ' ' : sign));
  return !JOINED_BEFORE.test(before) && !JOINED_AFTER.test(text.slice(end, end + 2));
}
