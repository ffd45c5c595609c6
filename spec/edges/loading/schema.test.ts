import { createRequire } from 'node:module';
import { Ajv } from 'ajv';
import { createContainer } from 'tenon-di';
import { expect, it } from 'vitest';
import { load } from './support.ts';

const schema = createRequire(import.meta.url)('tenon-di/config.schema.json');
const fitsSchema = new Ajv({ strict: true }).compile(schema);

const VALUES = [null, true, false, 0, '', 'Probe', 'default', 'scoped', [], ['a'], [''], [1], {}, { a: 1 }];

const service = (fields: object) => ({ services: { it: { path: './Probe', ...fields } } });
const tried = (keys: string[]) =>
  [...keys, 'unknown'].flatMap((key) => VALUES.map((value) => ({ [key]: value })));

// The schema cannot know which files and exports exist.
const isOnDisk = ({ path, export: name }: Record<string, unknown>): boolean =>
  path !== 'default' && path !== 'scoped' && name !== 'Probe' && name !== 'scoped';

const SERVICE_KEYS = 'path export constructorArgs calls isSingleton lifetime tags init dispose'.split(' ');

const CONFIGS = [
  ...VALUES,
  ...tried(['$schema', 'properties', 'services']),
  ...VALUES.map((it) => ({ services: { it } })),
  ...tried(SERVICE_KEYS).filter(isOnDisk).map(service),
  ...VALUES.map((call) => service({ calls: [call] })),
  ...tried(['method', 'args']).map((fields) => service({ calls: [{ method: 'note', ...fields }] })),
  ...['singleton', 'scoped', 'transient'].flatMap((lifetime) =>
    [true, false].map((isSingleton) => service({ lifetime, isSingleton })),
  ),
];

it('accepts and refuses the same files as the loader', async () => {
  const verdicts = new Set<boolean>();
  for (const config of CONFIGS) {
    const text = JSON.stringify(config);
    const outcome = await load({ 'services.json': text }).then(
      (definitions) => createContainer(definitions) && 'loads',
      (error) => error.code,
    );
    expect(outcome, text).toBe(fitsSchema(config) ? 'loads' : 'LOAD');
    verdicts.add(outcome === 'loads');
  }
  expect(verdicts.size).toBe(2);
});

it('has every key that the loader takes', async () => {
  const keys = Object.keys(schema.definitions.service.properties);
  await expect(load({ 'services.json': service({ '?': 1 }) })).rejects.toThrow(
    `It takes ${keys.join(', ')}.`,
  );
});
