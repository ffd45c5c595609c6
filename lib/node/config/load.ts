// `loadConfig`: definitions from config files.
import { dirname } from 'node:path';
import { asData } from '../../definitions/helpers.ts';
import type { Definition, Definitions } from '../../definitions/records/types.ts';
import { failure } from '../../errors/error.ts';
import { openReport } from '../../modules/report.ts';
import { checkArguments, checkOptions } from '../../options/check.ts';
import { importFile } from '../files/import.ts';
import { createLocator, type Locate } from '../files/locate.ts';
import { LOCATION, LOCATIONS, type Location, toFolder, toPath, withSlashes } from '../files/paths.ts';
import { type ConfigFile, problemAt, readConfig } from './file.ts';
import { type Config, checkFormat, type ServiceConfig } from './format.ts';
import { gatherProperties, PROPERTIES } from './properties.ts';
import { toBuildOptions, toDefinition } from './service.ts';

/** The options of {@link loadConfig}. */
export interface ConfigOptions {
  /** The folder that relative config file names start from. The default is the working directory. */
  readonly root?: string | URL | undefined;
}

/**
 * Reads definitions from config files: JSON with comments, CommonJS or ES modules. A later file overrides an
 * earlier one: properties key by key, services whole. It imports each service's module, and builds nothing.
 * @example createContainer(await loadConfig(['services.json', 'production.json'], { root: 'config' }))
 */
export async function loadConfig(
  files: string | URL | readonly (string | URL)[],
  options?: ConfigOptions,
): Promise<Definitions> {
  checkArguments('loadConfig', { files }, { files: LOCATIONS });
  checkOptions('loadConfig', options, { root: LOCATION });
  const locations = [files].flat();
  if (locations.length === 0) throw failure('LOAD', [], 'loadConfig was given no files.');
  const locate = createLocator();
  return toDefinitions(await readAll(locations, toFolder(options?.root), locate), locate);
}

async function readAll(locations: readonly Location[], root: string, locate: Locate): Promise<ConfigFile[]> {
  const report = openReport();
  const files: ConfigFile[] = [];
  for (const location of locations) {
    try {
      const file = await readConfig(await locate(root, toPath(location)));
      checkFormat(file, report);
      files.push(file);
    } catch (error) {
      report.absorb(error);
    }
  }
  report.close();
  return files;
}

async function toDefinitions(files: readonly ConfigFile[], locate: Locate): Promise<Definitions> {
  const report = openReport();
  const properties = gatherProperties(files, report);
  const services = new Map<string, [ConfigFile, ServiceConfig]>();
  for (const file of files) {
    for (const [name, service] of Object.entries((file.value as Config).services ?? {})) {
      services.set(name, [file, service]);
    }
  }

  const definitions = new Map<string, Definition>(properties && [[PROPERTIES, asData(properties)]]);
  // One at a time, so that modules run in the order in which they are written.
  for (const [name, [file, service]] of services) {
    const route = ['services', name];
    if (properties && `${name}.`.startsWith(`${PROPERTIES}.`)) {
      report.add(() =>
        problemAt(file, route, 'has a name that belongs to the properties.', 'Rename the service.'),
      );
    }
    const options = toBuildOptions(file, route, service, { properties, services, report });
    try {
      const path = await locate(dirname(file.path), withSlashes(service.path));
      definitions.set(name, toDefinition(path, await importFile(path), service.export, options));
    } catch (error) {
      report.absorb(error, ({ code, message }) => ({
        ...problemAt(file, route, 'cannot be loaded.', message, [...route, 'path']),
        code,
      }));
    }
  }
  report.close();
  return Object.fromEntries(definitions);
}
