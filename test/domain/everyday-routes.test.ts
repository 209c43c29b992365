import { expect, it } from 'vitest';
import { router, routerFirst } from '../../functions/http/router.ts';
import { EVERYDAY_ROUTES } from '../../functions/http/routes/everyday.ts';
import { ROUTES } from '../../functions/http/routes/index.ts';

const named = (routes) =>
  routes.map((route) => ({ ...route, serve: async () => ({ status: 200, body: route.name }) }));

it('serves each path as the whole table would, though it loads the everyday routes first', async () => {
  const whole = router(named(ROUTES));
  const staged = routerFirst(named(EVERYDAY_ROUTES), async () => named(ROUTES));
  for (const { path } of ROUTES) {
    for (const method of ['GET', 'POST', 'PUT', 'PATCH', 'DELETE']) {
      const request = { method, path: path.replace(/\{\w+\}/g, 'x') };
      expect(await staged(request)).toEqual(await whole(request));
    }
  }
});
