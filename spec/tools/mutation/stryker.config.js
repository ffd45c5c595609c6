// Paths are relative to the repository, where `npm run mutate` runs.
export default {
  mutate: ['lib/plan/**/*.ts', 'lib/runtime/**/*.ts'],
  ignorePatterns: ['dist', 'coverage', 'docs', 'examples'],
  plugins: ['./spec/tools/mutation/runner.js'],
  testRunner: 'in-process',
  testRunnerNodeArgs: ['--expose-gc'],
  coverageAnalysis: 'perTest',
  disableTypeChecks: false,
  // Vitest's `vi` keeps every mock, and with it that mutant's copy of lib.
  maxTestRunnerReuse: 120,
  concurrency: 2,
  timeoutMS: 8000,
  reporters: ['progress-append-only', 'clear-text', 'html'],
  clearTextReporter: { reportTests: false, logTests: false },
  htmlReporter: { fileName: 'coverage/mutation.html' },
  incrementalFile: 'coverage/mutation.json',
  thresholds: { high: 95, low: 93, break: 93 },
};
