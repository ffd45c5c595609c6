// Vitest's global set-up: a PostgreSQL and a Redis of the tests' own. Each listens only on a socket in a
// temporary folder, so neither can meet a server that the machine already runs.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import type { TestProject } from 'vitest/node';
import { scratchFolder } from '../edges/package/run.ts';

declare module 'vitest' {
  interface ProvidedContext {
    postgresFolder: string;
    redisSocket: string;
  }
}

const DEBIAN_POSTGRES = '/usr/lib/postgresql';

function find(program: string, debianPackage: string): string {
  const versions = existsSync(DEBIAN_POSTGRES) ? readdirSync(DEBIAN_POSTGRES) : [];
  const folders = [
    ...versions.sort((a, b) => Number(b) - Number(a)).map((each) => join(DEBIAN_POSTGRES, each, 'bin')),
    ...(process.env.PATH ?? '').split(delimiter),
  ];
  const found = folders.map((folder) => join(folder, program)).find((file) => existsSync(file));
  if (found) return found;
  throw new Error(`"${program}" is not on the PATH. On Debian, install the package "${debianPackage}".`);
}

/** PostgreSQL refuses to run as root, so root runs the servers as `nobody`. */
function account(): { uid: number; gid: number } | undefined {
  if (process.getuid?.() !== 0) return undefined;
  const id = (flag: string) => Number(execFileSync('id', [flag, 'nobody'], { encoding: 'utf8' }));
  return { uid: id('-u'), gid: id('-g') };
}

/**
 * Runs `script`, which must `exec` a server, in a new folder. When standard input closes, the shell stops the server
 * and removes the folder. That happens even if the tests are killed.
 */
async function serve(script: string, program: string, ready: RegExp) {
  const folder = scratchFolder();
  const owner = account();
  if (owner) chownSync(folder, owner.uid, owner.gid);
  const guarded = `
    exec 3<&0
    (${script}) & server=$!
    (read -r _ <&3; while kill -INT $server; do sleep 1; done) >/dev/null 2>&1 &
    wait $server
    rm -rf "$PWD"`;
  const env = { PATH: process.env.PATH, LC_ALL: 'C' };
  const shell = spawn('sh', ['-c', guarded, program], { cwd: folder, env, detached: true, ...owner });
  const ended = once(shell, 'exit');

  await new Promise<void>((resolve, reject) => {
    let output = '';
    const hear = (chunk: Buffer) => {
      output = (output + chunk).slice(-4000);
      if (ready.test(output)) resolve();
    };
    shell.stdout.on('data', hear);
    shell.stderr.on('data', hear);
    shell.on('close', () => reject(new Error(`${program} did not start:\n${output}`)));
  });

  async function stop() {
    shell.stdin.end();
    await ended;
  }
  return { folder, stop };
}

const POSTGRES = `
  "$0" --pgdata=data --username=tenon --auth=trust --encoding=UTF8 --no-sync &&
  exec "$(dirname "$0")/postgres" -D data -k "$PWD" -c listen_addresses= -c fsync=off`;

const REDIS = `exec "$0" --port 0 --unixsocket "$PWD/redis.sock" --save ''`;

export default async function startServers(project: TestProject) {
  const programs = { initdb: find('initdb', 'postgresql'), redis: find('redis-server', 'redis-server') };
  const [postgres, redis] = await Promise.all([
    serve(POSTGRES, programs.initdb, /ready to accept connections/),
    serve(REDIS, programs.redis, /ready to accept connections/i),
  ]);
  project.provide('postgresFolder', postgres.folder);
  project.provide('redisSocket', join(redis.folder, 'redis.sock'));
  return () => Promise.all([postgres.stop(), redis.stop()]);
}
