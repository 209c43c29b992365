// The server draws every state, and the page works without this. It adds the phone's position, and
// follows the door without reloading.

const TIMEOUT_MS = 15_000;
const RETRY_MS = 2000;

const main = () => document.querySelector('main');
const say = (id, text) => document.getElementById(id).replaceChildren(text);

let timer;
let request;
let shown = main().outerHTML;

function stop() {
  clearTimeout(timer);
  request?.abort();
}

function schedule() {
  const { step, url, after } = main().dataset;
  if (!step) return;
  const go = step === 'leave' ? () => location.assign(url) : () => load(url);
  timer = setTimeout(go, after * 1000);
}

/** Leaves an unchanged page alone, so that focus stays and a screen reader does not repeat itself. */
function show(page, pressed) {
  const next = page.querySelector('main');
  if (!pressed && next.outerHTML === shown) return;
  const hadFocus = pressed || main().contains(document.activeElement);
  shown = next.outerHTML;
  document.title = page.title;
  main().replaceWith(next);
  if (hadFocus) next.querySelector('h1').focus();
  say('announcer', next.querySelector('#message').textContent);
}

/** With a body it is a press, which is never repeated unasked. */
async function load(url, body) {
  stop();
  const mine = new AbortController();
  request = mine;
  const limit = setTimeout(() => mine.abort('timeout'), TIMEOUT_MS);
  try {
    const response = await fetch(url, { method: body ? 'POST' : 'GET', body, signal: mine.signal });
    if (!body && response.status >= 500) throw new Error(`The server answered ${response.status}.`);
    show(new DOMParser().parseFromString(await response.text(), 'text/html'), Boolean(body));
    if (response.ok) history.replaceState(null, '', response.url);
    say('connection', '');
    schedule();
  } catch {
    if (mine.signal.aborted && mine.signal.reason !== 'timeout') return;
    say('connection', body ? 'No connection. Try again.' : 'No connection. Still trying…');
    if (!body) timer = setTimeout(() => load(url), RETRY_MS);
  } finally {
    clearTimeout(limit);
  }
}

/** Nothing if it is refused or unknown: the server then says what is needed. */
function position() {
  return new Promise((resolve) => {
    if (!navigator.geolocation) return resolve({});
    navigator.geolocation.getCurrentPosition(
      ({ coords: { latitude, longitude } }) => resolve({ latitude, longitude }),
      () => resolve({}),
      { enableHighAccuracy: true, timeout: TIMEOUT_MS },
    );
  });
}

document.addEventListener('submit', async (event) => {
  event.preventDefault();
  const form = event.target;
  const button = form.querySelector('button');
  if (button.ariaDisabled === 'true') return;
  button.ariaDisabled = 'true';
  const fields = Object.fromEntries(new FormData(form));
  const where = 'nearby' in form.dataset ? await position() : {};
  await load(location.pathname, new URLSearchParams({ ...fields, ...where }));
  button.ariaDisabled = null;
});

// Following a link must not be overtaken by the page leaving for the return address.
document.addEventListener('click', ({ target }) => target.closest('a') && stop());

// Someone who comes back with the Back button is not sent away again.
addEventListener('pageshow', ({ persisted }) => {
  const back = persisted || performance.getEntriesByType('navigation')[0]?.type === 'back_forward';
  stop();
  if (!back || main().dataset.step !== 'leave') schedule();
});
