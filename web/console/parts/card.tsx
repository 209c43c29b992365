import type { ComponentChildren, VNode } from 'preact';

interface Props {
  title: string;
  note?: ComponentChildren;
  children: ComponentChildren;
}

export function Card({ title, note, children }: Props): VNode {
  return (
    <section class="card">
      <header>
        <h2>{title}</h2>
        {note && <span class="soft">{note}</span>}
      </header>
      {children}
    </section>
  );
}

type Pairs = Record<string, ComponentChildren>;

/** Names and values. One without a value is left out. */
export function Facts({ of, look = 'facts' }: { of: Pairs; look?: 'facts' | 'figures' }): VNode {
  const known = Object.entries(of).filter(([, value]) => value || value === 0);
  return (
    <dl class={look}>
      {known.map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}
