import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Locker } from '../../api/types.ts';
import { Icon } from '../../parts/icon.tsx';
import { lookOf } from '../../parts/status.tsx';

interface Props {
  lockers: Locker[];
  /** From 1 to 3, by size. */
  widths: Map<string, number>;
  onPick: (locker: Locker) => void;
}

/** The nearest door in the row above or below. */
function across(
  doors: HTMLElement[],
  from: HTMLElement,
  direction: 1 | -1,
): HTMLElement | undefined {
  const rowsAway = (door: HTMLElement): number => (door.offsetTop - from.offsetTop) * direction;
  const aside = (door: HTMLElement): number => Math.abs(door.offsetLeft - from.offsetLeft);
  return doors
    .filter((door) => rowsAway(door) > 0)
    .sort((a, b) => rowsAway(a) - rowsAway(b) || aside(a) - aside(b))[0];
}

function moveFocus(event: KeyboardEvent): void {
  const from = event.target as HTMLElement;
  const doors = [...(event.currentTarget as HTMLElement).children] as HTMLElement[];
  const moves: Record<string, () => HTMLElement | undefined> = {
    ArrowLeft: () => doors[doors.indexOf(from) - 1],
    ArrowRight: () => doors[doors.indexOf(from) + 1],
    ArrowUp: () => across(doors, from, -1),
    ArrowDown: () => across(doors, from, 1),
    Home: () => doors[0],
    End: () => doors.at(-1),
  };
  const move = moves[event.key];
  if (!move) return;
  event.preventDefault();
  move()?.focus();
}

/** A tower's doors are one stop for Tab, and the arrow keys move among them. */
export function Doors({ lockers, widths, onPick }: Props): VNode {
  const [focused, setFocused] = useState<string>();
  const stop = lockers.find(({ id }) => id === focused) ?? lockers[0];
  return (
    <div class="doors" role="toolbar" aria-label="Lockers" onKeyDown={moveFocus}>
      {lockers.map((locker) => {
        const { id, number, size, status, jammed, doorOpen } = locker;
        const [tone, icon] = lookOf(status);
        const fault = jammed ? 'jammed' : doorOpen && 'open';
        return (
          <button
            key={id}
            type="button"
            class={`door ${tone} width-${widths.get(size) ?? 1}`}
            tabIndex={locker === stop ? 0 : -1}
            aria-label={[`Locker ${number}`, fault, size, status].filter(Boolean).join(', ')}
            onFocus={() => setFocused(id)}
            onClick={() => onPick(locker)}
          >
            {/* The space makes what is seen a part of the label, as voice control needs. */}
            <b>{number}</b> <Icon name={icon} />
            <small class={fault ? 'flag' : undefined}>{fault || size}</small>
          </button>
        );
      })}
    </div>
  );
}
