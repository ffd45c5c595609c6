// Runs the behaviour tests of each release, as they were then, against the package as it is built now.
// It needs the repository's history.
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('../..', import.meta.url));

/** By release, the tests of the release before it whose expected result it changed on purpose. */
const CHANGED = JSON.parse(readFileSync(new URL('changed.json', import.meta.url), 'utf8'));

const RELEASES = [
  { version: '0.1', commit: '13aa276', changed: CHANGED['0.2'] },
  { version: '0.2', commit: 'c096160', changed: CHANGED['0.3'] },
];

const TOPICS =
  /^(api|container|definitions|errors|http|inspect|load|migration|model|needs|plan|process|runtime)[/\\]/;
/** Tests that read the source or the README, or that wait for compilers and other runtimes. */
const NOT_BEHAVIOUR = /signature|\.slow\.|(types|runtimes|readme|tree|diagrams)\.test/;

const CONFIG = `export default {
  test: {
    include: FILES,
    testTimeout: 120_000,
    execArgv: ['--expose-gc'],
    silent: true,
    server: { deps: { external: [/[\\\\/]dist[\\\\/]/] } },
  },
};`;

function unpack(commit, folder) {
  const archive = execFileSync('git', ['archive', commit, 'spec', 'examples', 'docs'], {
    cwd: root,
    maxBuffer: 2 ** 28,
  });
  execFileSync('tar', ['-x', '-C', folder], { input: archive });
  // With these, `tenon-di` is the built package. lib holds the schema of config files.
  for (const name of ['package.json', 'dist', 'lib'])
    cpSync(join(root, name), join(folder, name), { recursive: true });
  symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'));
}

function runTests(folder) {
  const files = readdirSync(join(folder, 'spec'), { recursive: true })
    .filter((file) => file.endsWith('.test.ts') && TOPICS.test(file) && !NOT_BEHAVIOUR.test(file))
    .map((file) => `spec/${file}`);
  writeFileSync(join(folder, 'vitest.config.js'), CONFIG.replace('FILES', JSON.stringify(files)));
  const args = ['node_modules/vitest/vitest.mjs', 'run', '--reporter=json', '--outputFile=results.json'];
  spawnSync(process.execPath, args, { cwd: folder, stdio: ['ignore', 'ignore', 'inherit'] });
  return JSON.parse(readFileSync(join(folder, 'results.json'), 'utf8'));
}

/** A file that could not be loaded has a message and no tests. */
const failuresIn = ({ name, message, assertionResults: tests }) =>
  tests.length === 0
    ? [{ fullName: name, failureMessages: [message] }]
    : tests.filter(({ status }) => status === 'failed');

for (const { version, commit, changed } of RELEASES) {
  const folder = mkdtempSync(join(tmpdir(), 'tenon-released-'));
  try {
    unpack(commit, folder);
    const { numPassedTests, testResults } = runTests(folder);
    const all = testResults.flatMap(failuresIn);
    const failures = all.filter(({ fullName }) => !changed.includes(fullName));
    const counts = `${numPassedTests} passed, ${all.length - failures.length} changed on purpose, ${failures.length} failed`;
    console.log(`${version}: ${counts}`);
    for (const { fullName, failureMessages } of failures)
      console.log(`- ${fullName}\n  ${failureMessages[0]}`);
    if (failures.length > 0 || numPassedTests === 0) process.exitCode = 1;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
