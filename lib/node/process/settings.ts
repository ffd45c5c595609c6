// The options of `run`, checked and with their defaults.
import { constants } from 'node:os';
import { format } from 'node:util';
import { checkOptions } from '../../options/check.ts';
import { DURATION, rule } from '../../options/rules.ts';

/** As much of `console` or of a pino logger as `run` uses. */
export interface Log {
  info(message: string): unknown;
  error(message: string): unknown;
}

export interface RunOptions {
  /** How long the disposal may take. Default: 10,000. */
  readonly timeoutMs?: number | undefined;
  /** How long the start may take. Without it there is no limit. */
  readonly startTimeoutMs?: number | undefined;
  /** How long everything still serves after a signal, while the lifecycle says `'stopping'`. Default: 0. */
  readonly delayMs?: number | undefined;
  /** The signals that stop the application. Default: SIGINT and SIGTERM. */
  readonly signals?: readonly `SIG${string}`[] | undefined;
  /** `info` hears of the start and the stop, `error` of failures and waits. By default only those go to standard error. */
  readonly log?: Log | undefined;
}

export interface Settings {
  readonly timeoutMs: number;
  readonly startTimeoutMs: number;
  readonly delayMs: number;
  readonly signals: readonly string[];
  /** Absent if nobody listens. */
  readonly info: ((message: string) => void) | undefined;
  /** Takes what `console.error` does, and writes it as one message. */
  error(...parts: unknown[]): void;
}

const canBeCaught = (name: unknown): boolean =>
  Object.hasOwn(constants.signals, name as string) && name !== 'SIGKILL' && name !== 'SIGSTOP';

const isLog = (log: unknown): boolean =>
  typeof Object(log).info === 'function' && typeof Object(log).error === 'function';

export function toSettings(options: RunOptions | undefined): Settings {
  checkOptions('run', options, {
    timeoutMs: DURATION,
    startTimeoutMs: DURATION,
    delayMs: DURATION,
    signals: rule(
      (names) => Array.isArray(names) && names.every(canBeCaught),
      'an array of signals that can be caught, such as ["SIGTERM"]',
    ),
    log: rule(isLog, 'an object with the methods info and error'),
  });
  const { timeoutMs = 10_000, startTimeoutMs = Infinity, delayMs = 0, signals, log } = options ?? {};
  return {
    timeoutMs,
    startTimeoutMs,
    delayMs,
    signals: [...new Set(signals ?? ['SIGINT', 'SIGTERM'])],
    info: log && ((message) => write(log, 'info', message)),
    // One string: pino drops further arguments, and Bun's console leaves out the message of an AggregateError.
    error: (...parts) => write(log ?? console, 'error', format('%s', ...parts)),
  };
}

/** A logger may have been disposed by now, which must neither hide the message nor stop the shutdown. */
function write(log: Log, level: keyof Log, message: string): void {
  try {
    log[level](message);
  } catch {
    console.error(message);
  }
}
