import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { refresh } from '../api/load.ts';
import type { Refusal } from '../api/send.ts';
import { go } from '../navigation.ts';
import { closeDialog, showDialog } from './dialog.tsx';
import { type Field, FieldRow, readField } from './field.tsx';
import { Failure } from './states.tsx';
import { toast } from './toast.tsx';

export type Values = Record<string, unknown>;

interface FormProps {
  fields?: Field[];
  /** What the button says. */
  verb: string;
  danger?: boolean;
  submit: (values: Values) => Promise<unknown>;
  cancel?: () => void;
}

export function Form({ fields = [], verb, danger, submit, cancel }: FormProps): VNode {
  const [busy, setBusy] = useState(false);
  const [refusal, setRefusal] = useState<Error & Partial<Refusal>>();
  async function onSubmit(event: Event): Promise<void> {
    event.preventDefault();
    if (busy) return;
    const form = new FormData(event.currentTarget as HTMLFormElement);
    setBusy(true);
    setRefusal(undefined);
    await submit(
      Object.fromEntries(fields.map((field) => [field.name, readField(field, form)])),
    ).catch(setRefusal);
    setBusy(false);
  }
  const errorOf = ({ name }: Field): string | undefined =>
    refusal?.errors?.find(({ path }) => path === name)?.message;
  const errors = refusal?.errors ?? [];
  const isAtFields =
    errors.length > 0 &&
    errors.every(({ path }) =>
      fields.some(({ name, type }) => name === path && type !== 'checkbox'),
    );
  return (
    <form onSubmit={onSubmit}>
      {fields.map((field) => (
        <FieldRow key={field.name} field={field} error={errorOf(field)} />
      ))}
      {refusal && !isAtFields && <Failure message={refusal.message} />}
      <footer class="actions">
        {cancel && (
          <button type="button" onClick={cancel}>
            Cancel
          </button>
        )}
        <button type="submit" class={danger ? 'danger' : 'primary'} aria-disabled={busy}>
          {verb}
        </button>
      </footer>
    </form>
  );
}

export interface Question<T> extends Omit<FormProps, 'submit' | 'cancel'> {
  title: string;
  text?: ComponentChildren;
  submit: (values: Values) => Promise<T>;
  /** The toast on success, or something else to show. */
  done: string | ((result: T) => void);
  /** The screen to go to afterwards, in place of reading this one again. */
  next?: (result: T) => string;
}

/** A form in a dialog. Without fields it is a confirmation. */
export function ask<T>({ title, text, submit, done, next, ...form }: Question<T>): void {
  async function finish(values: Values): Promise<void> {
    const result = await submit(values);
    closeDialog();
    if (typeof done === 'string') toast(done);
    else done(result);
    if (next) go(next(result));
    else refresh();
  }
  showDialog(
    title,
    <>
      {text && <p class="soft">{text}</p>}
      <Form {...form} submit={finish} cancel={closeDialog} />
    </>,
  );
}

/** A PATCH of what differs from `before`, in which an emptied field is null. */
export function changes(values: Values, before: object): Values {
  const differs = ([name, value]: [string, unknown]): boolean =>
    JSON.stringify(value) !== JSON.stringify((before as Values)[name]);
  return Object.fromEntries(
    Object.entries(values)
      .filter(differs)
      .map(([name, value]) => [name, value ?? null]),
  );
}
