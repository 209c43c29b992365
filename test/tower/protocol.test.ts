import { expect, it } from 'vitest';
import { DOORS_PER_PAGE } from '../../functions/adapters/crypto/verifiers.ts';
import { MAX_DOORS } from '../../functions/domain/network/tower.ts';
import { COMMAND_LIFE_MS } from '../../functions/domain/reservations/opening.ts';
import * as protocol from '../../tower/protocol.ts';

it('the agent, which shares no code with the cloud, agrees with it on the numbers', () => {
  expect(protocol).toMatchObject({ DOORS_PER_PAGE, COMMAND_LIFE_MS, MAX_DOOR: MAX_DOORS });
});
