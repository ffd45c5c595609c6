import process from 'node:process';
import { createInterface } from 'node:readline';

/** Says that this process is ready, then answers each line of input with a sample, until the input ends. */
export async function serve(sample) {
  const lines = createInterface({ input: process.stdin });
  console.log('{}');
  for await (const _ of lines) console.log(JSON.stringify(await sample()));
}
