// Keeps one project open, and times an edit of it for each sample.
import assert from 'node:assert/strict';
import { serve } from '../workers/serve.js';
import { openEditor } from './editor.js';
import { filesOf } from './projects.js';

const [form, library, size, warmups] = process.argv.slice(2);
const files = filesOf(form, library, Number(size));
const { service, pathOf, edit, errorsIn } = openEditor(files);
const cursor = files['use.ts'].indexOf('service1');
let edits = 0;

/** Any edit makes the compiler start its checks afresh, so a comment is as good as code. */
function afterEditing(name, ask) {
  edit(name, `${files[name]}\n// ${++edits}`);
  const before = process.cpuUsage();
  const answer = ask();
  const { user, system } = process.cpuUsage(before);
  return { ns: (user + system) * 1000, answer };
}

function sample() {
  const check = afterEditing('wiring.ts', () => errorsIn('wiring.ts'));
  const complete = afterEditing('use.ts', () =>
    service.getCompletionsAtPosition(pathOf('use.ts'), cursor, {}),
  );
  assert.deepEqual(check.answer, []);
  assert.equal(complete.answer.entries.length, Number(size) + 1);
  return { check: check.ns, complete: complete.ns };
}

if (library === 'tenon') {
  edit('wiring.ts', files['wiring.ts'].replace('asClass(Service0)', 'asClass(Object)'));
  assert.notDeepEqual(errorsIn('wiring.ts'), [], 'A wrong service must not compile.');
}
for (let round = 0; round < Number(warmups); round++) sample();
await serve(sample);
