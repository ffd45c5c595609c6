// The source of one application, wired by tenon and by Awilix, each with declared and with inferred services.

const lifetimeOf = (index, size) => (index < size / 2 ? 'singleton' : 'scoped');

/** Each service needs up to three earlier ones, and every tenth scoped one needs the request's user. */
function needsOf(index, size) {
  const earlier = index === 0 ? [] : [index - 1, index >> 1, (index * 7 + 3) % index];
  const needs = [...new Set(earlier)].map((each) => [`service${each}`, `Service${each}`]);
  return lifetimeOf(index, size) === 'scoped' && index % 10 === 0 ? [...needs, ['user', 'User']] : needs;
}

const importOf = ([name, type]) => `import { ${type} } from './${name}.js';`;

function classFile(index, size) {
  const needs = needsOf(index, size);
  const fields = needs.map(([name, type]) => `${name}: ${type}`);
  return [
    ...needs.map(importOf),
    `export class Service${index} {`,
    ...fields.map((field) => `  private readonly ${field};`),
    needs.length > 0 ? `  constructor({ ${needs.map(([name]) => name)} }: { ${fields.join('; ')} }) {` : '',
    ...needs.map(([name]) => `    this.${name} = ${name};`),
    needs.length > 0 ? '  }' : '',
    `  async find${index}(id: string): Promise<{ id: string }> { return { id }; }`,
    '}',
  ].join('\n');
}

const TENON = {
  imports: `import { asClass, asInput, createContainer, type Declared } from 'tenon-di';`,
  define: (type, lifetime) =>
    lifetime === 'scoped' ? `asClass(${type}, { lifetime: 'scoped' })` : `asClass(${type})`,
  user: 'asInput<User>()',
  use: `import { resolve } from 'tenon-di';\nimport { app } from './wiring.js';\nresolve(app, 'service1');`,
};

const AWILIX = {
  imports: `import { asClass, asValue, createContainer } from 'awilix';`,
  define: (type, lifetime) => `asClass(${type}, { lifetime: '${lifetime.toUpperCase()}' })`,
  user: `asValue<User>({ id: '' })`,
  use: `import { app } from './wiring.js';\napp.resolve('service1');`,
};

/** Both declared containers are written as their manuals show, so that a use of one need not read its wiring. */
export const FORMS = {
  declared: {
    tenon: {
      ...TENON,
      wire: (record) =>
        `export const app: Declared<Shop, 'user'> = createContainer<Shop, 'user'>(${record});`,
    },
    awilix: {
      ...AWILIX,
      wire: (record) => `export const app = createContainer<Shop>();\napp.register(${record});`,
    },
  },
  inferred: {
    tenon: { ...TENON, wire: (record) => `export const app = createContainer(${record});` },
    awilix: { ...AWILIX, wire: (record) => `export const app = createContainer().register(${record});` },
  },
};

/** The files by name: a class in each `serviceN.ts`, the container in `wiring.ts`, and a use of it in `use.ts`. */
export function filesOf(form, library, size) {
  const { imports, define, user, wire, use } = FORMS[form][library];
  const services = Array.from({ length: size }, (_, index) => [`service${index}`, `Service${index}`]);
  const all = [...services, ['user', 'User']];
  const definitions = services.map(
    ([name, type], index) => `  ${name}: ${define(type, lifetimeOf(index, size))},`,
  );
  return {
    ...Object.fromEntries(services.map(([name], index) => [`${name}.ts`, classFile(index, size)])),
    'user.ts': 'export interface User { id: string }',
    'wiring.ts': [
      imports,
      ...all.map(importOf),
      form === 'declared' ? `export interface Shop { ${all.map((each) => each.join(': ')).join('; ')} }` : '',
      wire(['{', ...definitions, `  user: ${user},`, '}'].join('\n')),
    ].join('\n'),
    'use.ts': use,
  };
}
