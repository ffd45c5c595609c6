// Reads the command's arguments, and refuses wrong ones.
import { parseArgs } from 'node:util';
import { quote, suggest } from '../errors/words.ts';

/** An error in the command's arguments, as opposed to a problem with the wiring. */
export class WrongCall extends Error {
  constructor(what: string, fix?: string) {
    super(fix ? `${what}\n  ${fix}` : what);
  }
}

export type Command = keyof typeof COMMANDS;

export interface CommandCall {
  readonly command: Command | undefined;
  readonly files: readonly string[];
  readonly options: {
    readonly help?: boolean;
    readonly version?: boolean;
    readonly json?: boolean;
    readonly strict?: boolean;
    readonly export?: string;
    readonly format?: (typeof FORMAT_NAMES)[number];
    readonly focus?: string;
  };
}

const COMMANDS = { check: ['export', 'json', 'strict'], graph: ['export', 'format', 'focus'] };
const FORMAT_NAMES = ['tree', 'mermaid', 'dot', 'json', 'html'] as const;
const FLAGS = {
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
  json: { type: 'boolean' },
  strict: { type: 'boolean' },
  export: { type: 'string' },
  format: { type: 'string' },
  focus: { type: 'string' },
} as const;

export function parseCall(args: readonly string[]): CommandCall {
  // The strict mode of `parseArgs` is off: its messages differ between runtimes, and never suggest the nearest name.
  const parsed = parseArgs({ args: [...args], options: FLAGS, strict: false, tokens: true });
  const [command, ...files] = parsed.positionals as [Command?, ...string[]];
  if (command !== undefined) demandOneOf('command', command, Object.keys(COMMANDS));

  const known = [...(command ? COMMANDS[command] : []), 'help', 'version'].map((name) => `--${name}`);
  for (const token of parsed.tokens) {
    if (token.kind !== 'option') continue;
    const { name, rawName, value, inlineValue } = token;
    demandOneOf('option', Object.hasOwn(FLAGS, name) ? `--${name}` : rawName, known);
    if (FLAGS[name as keyof typeof FLAGS].type === 'boolean') {
      if (value !== undefined) throw new WrongCall(`${rawName} takes no value.`);
    } else if (value === undefined || (!inlineValue && value.startsWith('-'))) {
      throw new WrongCall(`${rawName} needs a value.`);
    }
  }

  const options = parsed.values as CommandCall['options'];
  if (options.format !== undefined) demandOneOf('format', options.format, FORMAT_NAMES);
  return { command, files, options };
}

function demandOneOf(what: string, given: string, known: readonly string[]): void {
  if (known.includes(given)) return;
  throw new WrongCall(
    `Unknown ${what} ${quote(given)}.`,
    suggest(given, known) ?? `Use one of ${known.join(', ')}.`,
  );
}
