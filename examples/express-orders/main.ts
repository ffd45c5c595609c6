import { run } from 'tenon-di/node';
import app from './container.ts';

await run(app);
