// Writes the command's output, in colour on a terminal that allows it.
import { printable } from '../inspect/formats/words.ts';

/** The part of `process` that the command uses. */
export interface Io {
  readonly stdout: Output;
  readonly stderr: Output;
  readonly env: Readonly<Record<string, string | undefined>>;
}

export interface Output {
  readonly isTTY?: boolean | undefined;
  write(text: string, done: (error?: Error | null) => void): unknown;
}

/** Resolves once the text has been handed to the system, so that exiting cannot cut it short. */
export function print(output: Output, text: string): Promise<void> {
  return new Promise((resolve, reject) => {
    output.write(`${text}\n`, (error) => (error && !isClosedPipe(error) ? reject(error) : resolve()));
  });
}

const isClosedPipe = (error: NodeJS.ErrnoException): boolean =>
  /^(EPIPE|ECONNRESET|EOF)$/.test(`${error.code}`);

export type Paint = (colour: keyof typeof COLOURS, text: string) => string;

const COLOURS = { red: 31, green: 32, yellow: 33 };

export const painterFor = ({ isTTY }: Output, env: Io['env']): Paint =>
  isTTY && !env.NO_COLOR && env.TERM !== 'dumb'
    ? (colour, text) => `\x1b[${COLOURS[colour]}m${text}\x1b[0m`
    : (_, text) => text;

/** JSON that is safe to show on a terminal. `JSON.stringify` alone leaves some control characters unescaped. */
export const toJson = (value: unknown): string => printable(JSON.stringify(value, null, 2));
