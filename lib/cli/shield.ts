// Guards the command against the module that it loads.
import type { Io, Output } from './io.ts';

/** Keeps the command's output and exit status its own, whatever the module that it loads does to the process. */
export function shield(process: NodeJS.Process, console: Console): { io: Io; exit(status: number): void } {
  const io = { stdout: reserve(process.stdout), stderr: reserve(process.stderr), env: process.env };

  // The module's logs go to stderr, so that they do not end up inside the JSON or the diagram.
  Object.assign(process.stdout, { write: io.stderr.write });
  Object.assign(console, { log: console.error, info: console.error, debug: console.error });

  // If the module calls `process.exit(0)`, or awaits a promise that never settles, the check must not look passed.
  function unfinished(): void {
    console.error('tenon: The process ended before the file had loaded, so nothing was checked.');
    process.exitCode = 1;
  }
  process.on('exit', unfinished);

  // The module may have left a timer or a socket open, so the command ends the process itself.
  return { io, exit: (status) => process.off('exit', unfinished).exit(status) };
}

function reserve(stream: NodeJS.WriteStream): Output {
  // With no listener, a reader such as `head` that closes the pipe would crash the process.
  stream.on('error', () => {});
  return { isTTY: stream.isTTY, write: stream.write.bind(stream) };
}
