// The entry `tenon-di/node`.

export { type ConfigOptions, loadConfig } from './config/load.ts';
export { type GlobOptions, loadModules } from './load-modules.ts';
export { type Listening, type ListenOptions, listen } from './process/listen.ts';
export { run } from './process/run.ts';
