import { createReadStream } from 'node:fs';
import { Problem } from '../../../problems/problem.js';
import { quoted } from '../../../problems/wording.js';
import { invalidParameter } from '../../../query/names.js';
import { notATable, unreadable } from '../limits.js';

const MARKS: [hex: string, encoding: string][] = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];
// These two are tested on bytes, read as Latin-1.
const LIKE_UTF8 = /[\xc2\xc3][\x80-\xbf]|[\xe2-\xef][\x80-\xbf]{2}[\xe2-\xef][\x80-\xbf]{2}|\xe2[\x80\x82][\x80-\xbf]/;
/** Bytes that Windows-1252 lacks, a word with no plain letter, or a sign in the middle of a word. */
const LIKE_ANOTHER_CODE_PAGE =
  /[\x81\x8d\x8f\x90\x9d]|[\xc0-\xff]{5}|[A-Za-z][\x82-\x84\x86-\x89\xa1-\xa5\xb3\xb9\xbf][a-z]|[a-z][\x8a\x8c\x8e\x9f]/;
const BINARY = /[^\t-\r\cZ -\uffff]/;
const OVERLAP = 8;

export function looksBinary(text: string): boolean {
  return BINARY.test(text);
}

/** A byte order mark wins over what the user says. */
export async function detectEncoding(path: string, head: Buffer, given?: string): Promise<string> {
  const start = head.toString('hex', 0, 4);
  const known = MARKS.find(([hex]) => start.startsWith(hex))?.[1] ?? given?.toLowerCase() ?? unmarkedUtf16(head);
  if (known) return known;
  if (await isUtf8(path)) return 'utf-8';
  await checkWindows1252(path);
  return 'windows-1252';
}

/** The file's text in pieces, less its byte order mark. No byte is ever replaced. */
export async function* decodeFile(path: string, encoding: string): AsyncGenerator<string> {
  const decode = await decoderFor(encoding);
  const checked = (bytes?: Buffer) => {
    try {
      return decode(bytes);
    } catch {
      throw unreadable(
        bytes
          ? `The file is not valid ${encoding}. Save it as UTF-8, or name its encoding with encoding.`
          : `The file ends in the middle of a ${encoding} character, so it has been cut short.`,
      );
    }
  };
  for await (const bytes of createReadStream(path)) yield checked(bytes);
  yield checked();
}

async function decoderFor(encoding: string): Promise<(bytes?: Buffer) => string> {
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    return (bytes) => decoder.decode(bytes, { stream: bytes !== undefined });
  } catch {
    // Node has only the encodings of the web, which leaves out UTF-32 and the DOS code pages.
    const { default: iconv } = await import('iconv-lite');
    if (/^(base64|hex)$/.test(encoding) || !iconv.encodingExists(encoding)) {
      throw invalidParameter('encoding', `${quoted(encoding)} is not known. Use a name such as windows-1250.`);
    }
    const decoder = iconv.getDecoder(encoding);
    return (bytes) => {
      const text = (bytes ? decoder.write(bytes) : decoder.end()) ?? '';
      if (text.includes('\ufffd')) throw new RangeError('A byte has no character.');
      return text;
    };
  }
}

/** Separators and digits have a zero byte, always on the same side. */
function unmarkedUtf16(head: Buffer): string | undefined {
  let [even, odd] = [0, 0];
  for (let at = head.indexOf(0); at >= 0; at = head.indexOf(0, at + 1)) at % 2 ? odd++ : even++;
  if (Math.max(even, odd) < head.length / 40 || Math.min(even, odd) * 4 >= Math.max(even, odd)) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

async function isUtf8(path: string): Promise<boolean> {
  try {
    for await (const _ of decodeFile(path, 'utf-8'));
    return true;
  } catch (error) {
    if (error instanceof Problem) return false;
    throw error;
  }
}

/** Nearly any bytes are valid Windows-1252, so this looks for signs that they were meant as something else. */
async function checkWindows1252(path: string): Promise<void> {
  let line = 1;
  let before = '';
  for await (const piece of createReadStream(path, 'latin1')) {
    const text: string = before + piece;
    if (looksBinary(text)) throw notATable('binary data, not a table');
    const lineAt = (index: number) => line + text.slice(0, index).split('\n').length - 1;
    const [utf8, other] = [text.search(LIKE_UTF8), text.search(LIKE_ANOTHER_CODE_PAGE)];
    if (utf8 >= 0) {
      throw unreadable(
        `Line ${lineAt(utf8)} is UTF-8, but not all of the file is: it is cut short, or has more than one encoding. ` +
          'Save it again as UTF-8, or name its encoding with encoding.',
      );
    }
    if (other >= 0) {
      throw unreadable(
        `The file is not UTF-8, and line ${lineAt(other)} does not look like Windows-1252. ` +
          'Name its encoding, such as encoding=windows-1251, encoding=macintosh or encoding=cp850.',
      );
    }
    line = lineAt(-OVERLAP);
    before = text.slice(-OVERLAP);
  }
}
