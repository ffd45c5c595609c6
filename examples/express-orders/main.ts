import { run } from 'tenon-di/node';
import app from './container.ts';

await run(app, { log: console, delayMs: Number(process.env.DELAY_MS ?? 0) });
