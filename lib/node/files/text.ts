// Reads a file's bytes, and decodes them.
import { Buffer, isUtf8 } from 'node:buffer';
import { readFile, stat } from 'node:fs/promises';
import { TenonError } from '../../errors/error.ts';
import { problemInFile } from '../../modules/report.ts';
import { displayPath, fileError } from './paths.ts';

const MAX_MEGABYTES = 10;
const SAVE = 'Save the file as UTF-8.';

export async function readBytes(file: string): Promise<Buffer> {
  const unreadable = (cause: NodeJS.ErrnoException): never => {
    const what = `The file cannot be read (${cause.code ?? cause.name}).`;
    throw new TenonError(problemInFile(displayPath(file), undefined, what), { cause });
  };
  const { size } = await stat(file).catch(unreadable);
  if (size > MAX_MEGABYTES * 2 ** 20) {
    throw fileError(file, `The file is larger than ${MAX_MEGABYTES} MB.`, undefined, undefined, 'LIMIT');
  }
  return readFile(file).catch(unreadable);
}

/**
 * The byte order of a UTF-16 file, or undefined for any other. JSON and JavaScript start with an ASCII character, so
 * a zero byte shows UTF-16 even without a byte-order mark.
 */
function wideOrder([first, second]: Buffer): 'little' | 'big' | undefined {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'little';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'big';
  return undefined;
}

/** Decodes UTF-8 or UTF-16. A legacy code page is refused, because the file does not say which one it uses. */
export function decode(file: string, bytes: Buffer): string {
  const order = wideOrder(bytes);
  if (!order) requireUtf8(file, bytes);
  else if (bytes.length % 2 === 1) throw fileError(file, 'The file is UTF-16 that was cut short.', SAVE);
  const text = (order === 'big' ? Buffer.from(bytes).swap16() : bytes).toString(order ? 'utf16le' : 'utf8');
  if (text.includes('\0')) throw fileError(file, 'The file is not text in UTF-8 or UTF-16.', SAVE);
  return text.replace(/^\uFEFF+/, '');
}

export function requireUtf8(file: string, bytes: Buffer): void {
  if (wideOrder(bytes)) throw fileError(file, 'The file is UTF-16, which JavaScript cannot be.', SAVE);
  if (isUtf8(bytes)) return;
  const lines = bytes.toString('latin1').split(/\r\n?|\n/);
  const line = lines.findIndex((each) => !isUtf8(Buffer.from(each, 'latin1'))) + 1;
  throw fileError(file, 'This is not UTF-8; it may be a legacy code page such as Windows-1252.', SAVE, line);
}
