/** Just enough of a client to store a parcel in a sandbox that a test has to itself. */
export function clientOf({ url, admin }) {
  async function send(method, path, body, token?) {
    const response = await fetch(url + path, {
      method,
      headers: { 'content-type': 'application/json', authorization: `Bearer ${token}` },
      body: JSON.stringify(body),
    });
    const answer = await response.json();
    if (!response.ok) throw new Error(`${path}: ${response.status} ${JSON.stringify(answer)}`);
    return answer;
  }

  const as =
    ({ clientId, clientSecret }) =>
    async (method, path, body?) => {
      const form = {
        grant_type: 'client_credentials',
        client_id: clientId,
        client_secret: clientSecret,
      };
      const grant = await fetch(`${url}/oauth/token`, {
        method: 'POST',
        body: new URLSearchParams(form),
      });
      return send(method, path, body, (await grant.json()).access_token);
    };

  const control = (method, path, body?) => send(method, `/_sandbox${path}`, body);
  const operator = as(admin);

  async function book() {
    const company = await operator('POST', '/v1/companies', { name: 'Parcel Post' });
    const seller = await operator('POST', '/v1/clients', {
      name: 'Seller',
      role: 'seller',
      companyId: company.id,
    });
    const site = await operator('POST', '/v1/sites', { name: 'Corner Shop', timeZone: 'UTC' });
    const tower = await operator('POST', `/v1/sites/${site.id}/towers`, { name: 'Tower' });
    const locker = { number: '1', towerId: tower.id, door: 1, size: 'medium' };
    await operator('POST', `/v1/sites/${site.id}/lockers`, locker);
    const reservation = await as(seller)('POST', '/v1/reservations', {
      kind: 'parcel',
      siteId: site.id,
      items: [{ size: 'medium' }],
      recipient: { name: 'Recipient', email: 'recipient@example.com' },
    });
    return { reservation, tower, seller };
  }

  return {
    as,
    control,
    book,
    type: (tower, code) => control('POST', `/towers/${tower.id}/keypad`, { code }),
  };
}
