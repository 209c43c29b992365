import { vi } from 'vitest';
import type { Route } from '../../functions/http/route.ts';
import { router } from '../../functions/http/router.ts';

vi.mock('../../functions/http/router.ts', { spy: true });

/** These serve pages, which take no access token. */
const WITHOUT_ROUTES = ['link', 'pages'];

const sources = import.meta.glob('../../functions/handlers/*.ts', {
  query: '?raw',
  import: 'default',
  eager: true,
});
const loaders = import.meta.glob('../../functions/handlers/*.ts');

for (const [path, source] of Object.entries(sources)) {
  if (!source.includes('APIGatewayProxyEvent')) continue;
  if (WITHOUT_ROUTES.some((name) => path.endsWith(`/${name}.ts`))) continue;
  const before = vi.mocked(router).mock.calls.length;
  await loaders[path]();
  if (vi.mocked(router).mock.calls.length === before) {
    throw new Error(`${path} answers HTTP without declared routes, so nothing here tests it.`);
  }
}

/** Every route that a function has handed to the router, so that none can be left off a list. */
export const SERVED: Route[] = vi.mocked(router).mock.calls.flatMap(([routes]) => routes);
export const GUARDED = SERVED.filter(({ roles }) => roles);
