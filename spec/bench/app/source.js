import { INPUT } from './design.js';

export const className = ({ name }) => name[0].toUpperCase() + name.slice(1);

const DISPOSERS = {
  sync: 'disposed = 0; dispose() { this.disposed++; }',
  async: 'disposed = 0; pause = null; async dispose() { await this.pause; this.disposed++; }',
};

function classSource(service, { destructures }) {
  const names = service.needs.join(', ');
  return `class ${className(service)} {
  constructor(${destructures && names ? `{ ${names} }` : names}) { ${service.needs.map((name) => `this.${name} = ${name};`).join(' ')} }
  run() {} ${DISPOSERS[service.disposer] ?? ''}
}`;
}

/**
 * The text of a module that holds a distinct class for every service, in the style that a configuration asks for:
 * `destructures` for constructors that take one object, `symbols` for symbol keys, `factory` for the source of a
 * function beside each class, and `extra` for anything more.
 */
export function moduleSource(services, configuration) {
  const { symbols, factory, extra } = configuration;
  const key = (name) => (symbols ? `${name}Key` : `'${name}'`);
  const pending = new Set(services.filter((one) => one.pending).map(({ name }) => name));
  const record = (service, index) =>
    `{ ${JSON.stringify(service).slice(1, -1)}, index: ${index}, key: ${key(service.name)}, keys: [${service.needs.map(key)}], ` +
    `Class: ${className(service)}, factory: ${factory?.(service, { key, pending, services }) ?? null} }`;
  const names = [INPUT, ...services.map(({ name }) => name)];
  return [
    ...(symbols ? names.map((name) => `const ${key(name)} = Symbol('${name}');`) : []),
    ...services.map((service) => classSource(service, configuration)),
    extra?.(services) ?? '',
    `export const input = ${key(INPUT)};`,
    `export const services = [\n${services.map(record).join(',\n')}\n];`,
  ].join('\n');
}
