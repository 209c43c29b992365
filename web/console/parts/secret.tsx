import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { closeDialog, showDialog } from './dialog.tsx';

function Copyable({ name, value }: { name: string; value: string }): VNode {
  const [label, setLabel] = useState('Copy');
  const copy = (): Promise<void> =>
    navigator.clipboard.writeText(value).then(
      () => setLabel('Copied'),
      () => setLabel('Copy it by hand'),
    );
  return (
    <div class="field">
      <b>{name}</b>
      <div class="copyable">
        <code>{value}</code>
        <button type="button" onClick={copy}>
          {label}
        </button>
      </div>
    </div>
  );
}

export function showSecret(
  title: string,
  values: Record<string, string>,
  note = 'Keep this now: it is not shown again.',
): void {
  showDialog(
    title,
    <>
      <p class="soft">{note}</p>
      {Object.entries(values).map(([name, value]) => (
        <Copyable key={name} name={name} value={value} />
      ))}
      <footer class="actions">
        <button type="button" class="primary" onClick={closeDialog}>
          Done
        </button>
      </footer>
    </>,
  );
}
