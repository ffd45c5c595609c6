import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { asClass, asData, asValue, createContainer, has, resolve } from 'tenon-di';
import { loadConfig } from 'tenon-di/node';
import { describe, it, onTestFinished } from 'vitest';
import { Clock, expectBoth, isShared } from './support.ts';

const builder = createRequire(import.meta.url)('smart-container');

class Mailer {
  readonly host: string;
  readonly log: object;
  sender = '';
  constructor(host: string, log: object) {
    this.host = host;
    this.log = log;
  }
  setSender(sender: string) {
    this.sender = sender;
  }
}

describe('smart-container and tenon agree on', () => {
  it('arguments, properties, literal objects and method calls', () => {
    const log = { level: 'info' };
    return expectBoth([{ host: 'mail.test', log, sender: 'shop' }, 'mail.test', true], {
      'smart-container'() {
        const app = builder.create();
        app.addProperty('smtp', { host: 'mail.test' });
        app.register('log', log);
        app
          .register('mailer', Mailer)
          .addArguments(['%smtp.host%', '@log'])
          .addMethodCall('setSender', ['shop']);
        return [app.get('mailer'), app.getProperty('smtp.host'), app.hasService('log')];
      },
      tenon() {
        const app = createContainer({
          smtp: asData({ host: 'mail.test' }),
          log: asValue(log),
          mailer: asClass(Mailer, {
            args: ['#smtp.host', '#log'],
            calls: [{ method: 'setSender', args: ['shop'] }],
          }),
        });
        return [resolve(app, 'mailer'), resolve(app, 'smtp.host'), has(app, 'log')];
      },
    });
  });

  it('singletons and transients', () =>
    expectBoth([true, false], {
      'smart-container'() {
        const app = builder.create();
        app.register('one', Clock);
        app.register('many', Clock, false);
        return [isShared(() => app.get('one')), isShared(() => app.get('many'))];
      },
      tenon() {
        const app = createContainer({ one: asClass(Clock), many: asClass(Clock, { lifetime: 'transient' }) });
        return [isShared(() => resolve(app, 'one')), isShared(() => resolve(app, 'many'))];
      },
    }));

  it('a config file', () => {
    const folder = mkdtempSync(join(tmpdir(), 'tenon-migration-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const services = { mailer: { path: './mailer.cjs', constructorArgs: ['%smtp.host%'] } };
    writeFileSync(
      join(folder, 'services.json'),
      JSON.stringify({ properties: { smtp: { host: 'mail.test' } }, services }),
    );
    writeFileSync(
      join(folder, 'mailer.cjs'),
      'module.exports = class { constructor(host) { this.host = host; } };',
    );
    return expectBoth([{ host: 'mail.test' }, 'mail.test'], {
      'smart-container'() {
        const app = builder.build(folder, './services.json');
        return [app.get('mailer'), app.getProperty('smtp.host')];
      },
      async tenon() {
        const app = createContainer(await loadConfig(join(folder, 'services.json')));
        return [resolve(app, 'mailer'), resolve(app, 'properties.smtp.host')];
      },
    });
  });
});
