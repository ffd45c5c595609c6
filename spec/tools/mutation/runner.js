// A Stryker test runner. Stryker's own for Vitest starts a worker and imports lib again for each test file of each
// mutant, which takes far longer than these tests do. This one runs the same files, with Vitest's `expect`, in place.
import { resolve } from 'node:path';
import { declareFactoryPlugin, PluginKind } from '@stryker-mutator/api/plugin';
import { DryRunStatus, MutantRunStatus, TestStatus } from '@stryker-mutator/api/test-runner';

/** What the instrumented code reads and writes. */
globalThis.__stryker__ ??= {};
const probe = globalThis.__stryker__;

function createRunner() {
  let selection;
  let suite;
  let runTest;
  /** The files that have killed a mutant, latest first. The next mutant is a neighbour, so they are tried first. */
  let killers = [];

  /** The tests with the given ids, or all, from freshly loaded files. */
  function* select(ids) {
    for (const project of selection.projects) {
      const testsOf = suite.openProject(project);
      for (const file of new Set([
        ...killers.filter((each) => project.files.includes(each)),
        ...project.files,
      ])) {
        if (ids && !ids.some((id) => id.startsWith(`${project.name} > ${file} > `))) continue;
        for (const [id, body] of testsOf(file)) {
          if (ids ? ids.includes(id) : !selection.SLOW.test(id)) yield { id, file, body };
        }
      }
    }
  }

  return {
    capabilities: () => ({ reloadEnvironment: true }),

    // Stryker's main process loads this file too, but only its workers run in the sandbox.
    async init() {
      [selection, suite] = await Promise.all([import('./selection.js'), import('./suite.js')]);
      ({ runTest } = await import('./run-test.js'));
    },

    async dryRun() {
      const tests = [];
      for (const { id, file, body } of select()) {
        const began = performance.now();
        probe.currentTestId = id;
        const outcome = await runTest(body).then(
          () => ({ status: TestStatus.Success }),
          (error) => ({ status: TestStatus.Failed, failureMessage: String(error) }),
        );
        probe.currentTestId = undefined;
        tests.push({
          id,
          name: id,
          fileName: resolve(file),
          timeSpentMs: performance.now() - began,
          ...outcome,
        });
      }
      return { status: DryRunStatus.Complete, tests, mutantCoverage: probe.mutantCoverage };
    },

    async mutantRun({ activeMutant, testFilter, hitLimit }) {
      Object.assign(probe, { activeMutant: activeMutant.id, hitCount: 0, hitLimit });
      let nrOfTests = 0;
      let running;
      try {
        for (running of select(testFilter)) {
          nrOfTests++;
          await runTest(running.body);
          running = undefined;
        }
        return { status: MutantRunStatus.Survived, nrOfTests };
      } catch (error) {
        if (probe.hitCount > hitLimit)
          return { status: MutantRunStatus.Timeout, reason: 'It loops without end.' };
        if (running) killers = [...new Set([running.file, ...killers])];
        const killedBy = running ? [running.id] : [];
        return { status: MutantRunStatus.Killed, killedBy, nrOfTests, failureMessage: String(error) };
      }
    },
  };
}

export const strykerPlugins = [declareFactoryPlugin(PluginKind.TestRunner, 'in-process', createRunner)];
