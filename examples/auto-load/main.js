// node examples/auto-load/main.js
import { createContainer, resolve, start, withScope } from 'tenon-di';
import { loadModules } from 'tenon-di/node';

const definitions = await loadModules('services/*.js', { cwd: new URL('.', import.meta.url) });
console.log(`loaded ${Object.keys(definitions).join(', ')}`);

const app = await start(createContainer(definitions));

for (const items of [['tea'], ['tea', 'cake']]) {
  await withScope(app, {}, (scope) => {
    const basket = resolve(scope, 'basket');
    basket.push(...items);
    console.log(`${basket.join(' and ')}: ${resolve(scope, 'cashRegister').total(basket)}`);
  });
}
