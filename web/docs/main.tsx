import { render, type VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import '../console/styles/base.css';
import '../console/styles/controls.css';
import '../console/styles/shell.css';
import '../console/styles/content.css';
import './docs.css';
import { useLoad } from '../console/api/load.ts';
import { read, send } from '../console/api/send.ts';
import { Brand } from '../console/parts/brand.tsx';
import { Card } from '../console/parts/card.tsx';
import { Search } from '../console/parts/filters.tsx';
import { Heading } from '../console/parts/heading.tsx';
import { Empty, Loaded } from '../console/parts/states.tsx';
import { type ApiDocument, operationsOf } from './document.ts';
import { Fields } from './fields.tsx';
import { OperationView } from './operation.tsx';

const FIRST_CALL = `curl ${location.origin}/oauth/token -u "$CLIENT_ID:$CLIENT_SECRET" -d grant_type=client_credentials
curl ${location.origin}/v1/me -H "Authorization: Bearer $ACCESS_TOKEN"`;

function Operations({ api, search }: { api: ApiDocument; search: string }): VNode {
  const { schemas } = api.components;
  const found = operationsOf(api).filter(({ method, path, summary }) =>
    `${method} ${path} ${summary}`.toLowerCase().includes(search.toLowerCase()),
  );
  useEffect(() => document.getElementById(location.hash.slice(1))?.scrollIntoView(), []);
  if (found.length === 0) return <Empty title="No route matches" />;
  return (
    <>
      {api.tags.map(({ name }) => {
        const own = found.filter(({ tags }) => tags.includes(name));
        return (
          own.length > 0 && (
            <section key={name} id={name} class="card routes">
              <h2>{name}</h2>
              {own.map((each) => (
                <OperationView key={each.operationId} of={each} schemas={schemas} />
              ))}
            </section>
          )
        );
      })}
      {schemas.Problem && !search && (
        <Card title="Refusals" note="application/problem+json">
          <Fields schema={schemas.Problem} schemas={schemas} />
        </Card>
      )}
    </>
  );
}

function Reference(): VNode {
  const api = useLoad('api', () => read<ApiDocument>(send('GET', '/openapi.json')));
  const [search, setSearch] = useState('');
  return (
    <div class="shell">
      <header class="side">
        <Brand />
        <nav aria-label="Resources" class="resources">
          {api.data?.tags.map(({ name }) => (
            <a key={name} href={`#${name}`}>
              {name}
            </a>
          ))}
        </nav>
      </header>
      <main>
        <Heading
          title="API reference"
          note="Trade client credentials for a one-hour token, and send it with each call."
        >
          <a class="button" href="/openapi.json">
            openapi.json
          </a>
          <a class="button" href="/console">
            Console
          </a>
        </Heading>
        <pre>{FIRST_CALL}</pre>
        <div class="filters">
          <Search label="Find a route" value={search} onChange={setSearch} />
        </div>
        <Loaded from={api}>{(loaded) => <Operations api={loaded} search={search} />}</Loaded>
      </main>
    </div>
  );
}

render(<Reference />, document.getElementById('app') ?? document.body);
