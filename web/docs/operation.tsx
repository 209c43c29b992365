import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Content, Operation, Schema } from './document.ts';
import { Fields } from './fields.tsx';

const TONES: Record<string, string> = { GET: 'busy', POST: 'good', DELETE: 'bad' };
const PLACES = { path: 'Path', query: 'Query', header: 'Headers' };

type Part = [title: string, schema?: Schema];

function partsOf({ parameters = [], requestBody, responses }: Operation): Part[] {
  const inputs = Object.entries(PLACES).flatMap(([place, title]): Part[] => {
    const here = parameters.filter((each) => each.in === place);
    const properties = Object.fromEntries(
      here.map(({ name, description, schema }) => [name, { description, ...schema }]),
    );
    const required = here.filter((each) => each.required).map(({ name }) => name);
    return here.length > 0 ? [[title, { properties, required }]] : [];
  });
  const bodies = (title: string, content: Content): Part[] =>
    Object.entries(content).map(([type, { schema }]) => [`${title} · ${type}`, schema]);
  const answers = Object.entries(responses)
    .filter(([status]) => status !== 'default')
    .flatMap(([status, { content }]): Part[] =>
      content ? bodies(`Answer ${status}`, content) : [[`Answer ${status}`]],
    );
  return [...inputs, ...bodies('Body', requestBody?.content ?? {}), ...answers];
}

export function OperationView({
  of,
  schemas,
}: {
  of: Operation;
  schemas: Record<string, Schema>;
}): VNode {
  const [open, setOpen] = useState(location.hash === `#${of.operationId}`);
  const roles = of['x-roles'];
  return (
    <details
      class="operation"
      id={of.operationId}
      open={open}
      onToggle={(event) => setOpen(event.currentTarget.open)}
    >
      <summary>
        <span class={`status ${TONES[of.method] ?? 'wait'}`}>{of.method}</span>
        <code>{of.path}</code>
        <span class="soft">{of.summary}</span>
      </summary>
      {open && (
        <div>
          <p>
            {roles ? `Roles: ${roles.join(', ')}.` : 'Needs no token.'}{' '}
            <a href={`#${of.operationId}`}>{of.operationId}</a>
          </p>
          {partsOf(of).map(([title, schema]) => (
            <section key={title}>
              <h3>{title}</h3>
              {schema && <Fields schema={schema} schemas={schemas} />}
            </section>
          ))}
        </div>
      )}
    </details>
  );
}
