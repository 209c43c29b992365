import type { ComponentChildren, VNode } from 'preact';
import { useEffect } from 'preact/hooks';

interface Props {
  title: string;
  note?: ComponentChildren;
  back?: [title: string, path: string];
  /** The screen's actions. */
  children?: ComponentChildren;
}

export function Heading({ title, note, back, children }: Props): VNode {
  useEffect(() => {
    document.title = `${title} · Cubby`;
  }, [title]);
  return (
    <div class="heading">
      <div>
        {back && (
          <a class="back" href={back[1]}>
            ← {back[0]}
          </a>
        )}
        <h1>{title}</h1>
        {note && <p class="soft">{note}</p>}
      </div>
      <div class="actions">{children}</div>
    </div>
  );
}
