import { join } from 'node:path';
import { build } from 'esbuild';
import { Miniflare } from 'miniflare';
import { describe } from 'vitest';
import { overHttp1 } from '../edges/http/conformance/clients.ts';
import { conforms } from '../edges/http/conformance/suite.ts';
import { ROOT } from '../edges/package/run.ts';

async function serve(app: string) {
  const { outputFiles } = await build({
    entryPoints: [join(ROOT, 'spec/ecosystem/fixtures/worker/main.ts')],
    bundle: true,
    format: 'esm',
    write: false,
    // Without the `paths` of tsconfig.json, the package's own name leads to what was built.
    tsconfigRaw: {},
  });
  const miniflare = new Miniflare({
    modules: true,
    script: outputFiles[0].text,
    bindings: { APP: app },
    compatibilityDate: '2026-04-01',
    compatibilityFlags: ['enable_request_signal'],
    host: '127.0.0.1',
    // Or it would fetch sample request data from Cloudflare.
    cf: false,
    telemetry: { enabled: false },
  });
  // Until it writes, workerd takes a client that only closes its side to be still listening.
  return overHttp1((await miniflare.ready).origin, () => miniflare.dispose(), 'resetAndDestroy');
}

describe.each(['Hono', 'fetch'])('%s on workerd', (app) =>
  conforms(() => serve(app), { breaksChunkedBodies: false }),
);
