import * as z from 'zod';
import { doorSchema, MAX_DOOR } from '../../tower/protocol.ts';
import type { ControlRoute } from '../control-route.ts';
import type { Fleet } from './fleet.ts';
import type { SimulatedTower } from './simulated-tower.ts';

const keypadBody = z.strictObject({ code: z.string().min(1).max(64) });

const settingsBody = z
  .strictObject({
    online: z.boolean(),
    silent: z.boolean(),
    simulated: z.boolean(),
    autoClose: z.boolean(),
    jammed: z.array(doorSchema).max(MAX_DOOR),
  })
  .partial();

const doorParams = z.object({ door: z.coerce.number().pipe(doorSchema) });

export function towerRoutes(fleet: Fleet, settle: () => Promise<void>): ControlRoute[] {
  const view = (tower: SimulatedTower): object => ({
    id: tower.id,
    ...tower.settings,
    doors: tower.doors(fleet.doorsInUse(tower.id)),
  });
  return [
    {
      method: 'GET',
      path: '/_sandbox/towers/{id}',
      handle: ({ params }) => view(fleet.tower(params.id)),
    },
    {
      method: 'PATCH',
      path: '/_sandbox/towers/{id}',
      async handle({ params, body }) {
        const tower = fleet.tower(params.id);
        await tower.change(settingsBody.parse(body));
        // A tower that has just come back may have commands waiting.
        await settle();
        return view(tower);
      },
    },
    {
      method: 'POST',
      path: '/_sandbox/towers/{id}/keypad',
      handle: ({ params, body }) => fleet.tower(params.id).type(keypadBody.parse(body).code),
    },
    {
      method: 'POST',
      path: '/_sandbox/towers/{id}/doors/{door}/close',
      handle({ params }) {
        const tower = fleet.tower(params.id);
        tower.closeDoor(doorParams.parse(params).door);
        return view(tower);
      },
    },
  ];
}
