// node examples/config-file/main.js
// SMTP_HOST=mail.example.com node examples/config-file/main.js production
import { createContainer, dispose, resolve, start } from 'tenon-di';
import { loadConfig } from 'tenon-di/node';

const files = ['services', ...process.argv.slice(2)];
const app = createContainer(await loadConfig(files, { root: new URL('config', import.meta.url) }));

await start(app);
resolve(app, 'mailer').send('customer@example.com', 'Your order has shipped');
await dispose(app);
