import type { VNode } from 'preact';
import { words } from '../format.ts';
import { Icon, type IconName } from './icon.tsx';

type Look = [tone: 'plain' | 'good' | 'busy' | 'wait' | 'bad', icon: IconName];

const GOOD: Look = ['good', 'check'];
const BAD: Look = ['bad', 'alert'];
const WAITING: Look = ['wait', 'clock'];
const FULL: Look = ['busy', 'parcel'];

const LOOKS: Record<string, Look> = {
  active: GOOD,
  collected: GOOD,
  released: GOOD,
  delivered: GOOD,
  online: GOOD,
  available: ['plain', 'ring'],
  pending: WAITING,
  reserved: WAITING,
  in_construction: WAITING,
  occupied: FULL,
  stored: FULL,
  in_use: FULL,
  maintenance: ['bad', 'wrench'],
  expired: BAD,
  failed: BAD,
  offline: BAD,
  jammed: BAD,
  door_open: BAD,
  low_battery: ['wait', 'alert'],
};

export function lookOf(status: string): Look {
  return LOOKS[status] ?? ['plain', 'cross'];
}

/** A word and a shape, so that colour is never the only sign. */
export function Status({ is }: { is: string }): VNode {
  const [tone, icon] = lookOf(is);
  return (
    <span class={`status ${tone}`}>
      <Icon name={icon} />
      {words(is)}
    </span>
  );
}
