import { EventEmitter } from 'node:events';
import { PassThrough } from 'node:stream';
import { describe, expect, it, vi } from 'vitest';
import { shield } from '../../../lib/cli/shield.ts';

function shielded() {
  const process = Object.assign(new EventEmitter(), {
    stdout: new PassThrough({ encoding: 'utf8' }),
    stderr: new PassThrough({ encoding: 'utf8' }),
    exitCode: 0,
    exit: vi.fn(() => process.emit('exit')),
  });
  const console = { log: vi.fn(), error: vi.fn() };
  return { process, console, ...shield(process as never, console as never) };
}

describe('the shield around a loaded module', () => {
  it('keeps standard output for the command', () => {
    const { process, console, io } = shielded();
    process.stdout.write('banner');
    console.log('hello');
    io.stdout.write('answer', () => {});
    expect([process.stdout.read(), process.stderr.read()]).toEqual(['answer', 'banner']);
    expect(console.error).toHaveBeenCalledWith('hello');
  });

  it("makes a failure of every exit but the command's own", () => {
    const [early, orderly] = [shielded(), shielded()];
    early.process.exit();
    orderly.exit(0);
    expect([early.process.exitCode, orderly.process.exitCode]).toEqual([1, 0]);
    expect(orderly.process.exit).toHaveBeenCalledWith(0);
  });
});
