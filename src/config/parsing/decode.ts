// From a file's bytes to its text: the only file that knows of encodings and line ends.
import { isUtf8 } from 'node:buffer';

export interface Decoded {
  readonly text: string;
  /** Why the text can't be trusted, and from where. */
  readonly fault?: { readonly reason: string; readonly offset: number };
}

export function decode(bytes: Buffer): Decoded {
  const encoding = encodingOf(bytes);
  if (encoding === 'utf-32') {
    return { text: '', fault: { reason: 'the file is in UTF-32. Save it as UTF-8.', offset: 0 } };
  }
  // TextDecoder drops one byte-order mark. Tools that add one without looking leave two.
  const text = new TextDecoder(encoding)
    .decode(bytes)
    .replace(/^\uFEFF+/, '')
    .replace(/\r\n?/g, '\n');
  if (!isSound(bytes, encoding)) {
    const reason =
      encoding === 'utf-8'
        ? 'the file is not valid UTF-8. It may be in a legacy code page, such as Windows-1252.'
        : 'the file is not valid UTF-16.';
    return { text, fault: { reason: `${reason} Save it as UTF-8.`, offset: text.indexOf('\uFFFD') } };
  }
  const control = /[^\P{Cc}\t\n\x7f-\x9f]/u.exec(text);
  if (!control) return { text };
  const code = control[0].charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
  const reason = `the file has the control character U+${code}. Remove it, or write "\\u${code}" in double quotes.`;
  return { text, fault: { reason, offset: control.index } };
}

/** By the byte-order mark, else by the zeros around a first ASCII character, as YAML prescribes. */
function encodingOf(bytes: Buffer): 'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32' {
  const start = bytes.toString('hex', 0, 4);
  if (/^(0000feff|fffe0000|000000(?!00)..|(?!00)..000000)/.test(start)) return 'utf-32';
  if (/^(feff|00(?!00)..)/.test(start)) return 'utf-16be';
  return /^(fffe|(?!00)..00)/.test(start) ? 'utf-16le' : 'utf-8';
}

function isSound(bytes: Buffer, encoding: string): boolean {
  if (encoding === 'utf-8') return isUtf8(bytes);
  try {
    new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}
