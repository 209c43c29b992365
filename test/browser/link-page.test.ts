import { describe, expect, it } from 'vitest';
import { advance, DAY, HOUR, inSeconds, settle } from '../support/api.ts';
import { newReceiver } from '../support/receiver.ts';
import { newWorld, usd } from '../support/world.ts';
import { newPhone } from './phone.ts';

const SITE = { name: 'Corner Shop', address: '5 Canal Street, Springfield' };

const linkTo = ({ seller }, { id }, purpose, fields = {}) =>
  seller.post(`/v1/reservations/${id}/links`, { purpose, ...fields });

async function atDropoff(sizes, { site = {}, link: fields = {}, phone = {} } = {}) {
  const world = await newWorld(sizes, { site: { ...SITE, ...site } });
  const booked = await world.book();
  const link = await linkTo(world, booked, 'dropoff', fields);
  const status = async () => (await world.read(booked)).status;
  return { world, booked, link, status, phone: await newPhone(link.url, phone) };
}

describe('the link page', () => {
  it('follows a drop-off from the button to the return address, and is then used', async () => {
    const shop = await newReceiver();
    const returnUrl = `${shop.url}?order=a%20b&flag#top`;
    const { world, booked, link, status, phone } = await atDropoff(['medium'], {
      link: { returnUrl },
    });
    await world.tower.set({ autoClose: false });
    await phone.shows(SITE.address, 'ready');
    await phone.press('Open');
    await phone.shows('close the door', 'open');
    expect(await phone.page.getByRole('status').textContent()).toContain('The door is open');
    expect(await status()).toBe('reserved');
    await world.tower.close(1);
    await phone.shows('Your parcel is in', 'done');
    await phone.page.waitForURL(/status=/);
    expect(phone.page.url()).toBe(
      `${shop.url}?order=a%20b&flag&status=success&linkId=${link.id}&reservationId=${booked.id}#top`,
    );
    expect(shop.requests[0].headers.referer).toBeUndefined();
    expect(await status()).toBe('stored');
    await phone.page.goto(link.url);
    await phone.shows('This link has been used', 'used');
  });

  it('hands over a parcel once it is paid for, with no JavaScript', async () => {
    const [world, shop] = await Promise.all([newWorld(['medium'], { site: SITE }), newReceiver()]);
    const stored = await world.store({ cashOnDelivery: usd(1250) });
    const link = await linkTo(world, stored, 'pickup', { returnUrl: shop.url });
    const phone = await newPhone(link.url, { javaScriptEnabled: false });
    await phone.shows('$12.50', 'payment-required');
    await world.seller.post(`/v1/reservations/${stored.id}/payments`, {
      amount: usd(1250),
      reference: 'p1',
    });
    await phone.page.reload();
    await phone.press('Open');
    await phone.page.waitForURL(/status=success/);
    expect((await world.read(stored)).status).toBe('collected');
  });

  it('offers another locker after a jam, all by keyboard', async () => {
    const { world, status, phone } = await atDropoff(['medium', 'large']);
    await world.tower.set({ jammed: [1] });
    const tabAndEnter = async () => {
      await phone.page.keyboard.press('Tab');
      await phone.page.keyboard.press('Enter');
    };
    await tabAndEnter();
    await phone.shows('another locker', 'jammed');
    expect(await phone.lockers()).toEqual(['2']);
    await tabAndEnter();
    await phone.shows('Your parcel is in');
    expect(await status()).toBe('stored');
  });

  it('can be tried again when the phone, or the tower, is out of reach', async () => {
    const { world, status, phone } = await atDropoff(['medium']);
    await phone.context.setOffline(true);
    await phone.press('Open');
    await phone.shows('No connection', 'no-connection');
    await phone.context.setOffline(false);
    await world.tower.set({ silent: true });
    await phone.press('Open');
    await phone.shows('Unlocking…', 'unlocking');
    await advance(31);
    await phone.shows('did not answer', 'timed-out');
    await world.tower.set({ silent: false });
    await world.tower.set({ online: false });
    await phone.press('Try again');
    await phone.shows('offline', 'tower-offline');
    await world.tower.set({ online: true });
    await phone.press('Try again');
    await phone.shows('Your parcel is in');
    expect(await status()).toBe('stored');
  });

  it('swaps a locker that is too small, and gives up when none is left', async () => {
    const shop = await newReceiver();
    const { world, status, phone } = await atDropoff(['small', 'large'], {
      link: { returnUrl: shop.url },
    });
    await world.tower.set({ autoClose: false });
    await phone.press('Open');
    await phone.shows('The door is open');
    await phone.follow("It doesn't fit");
    await phone.shows('Keep the parcel', 'no-fit');
    await phone.press('Get another locker');
    await phone.shows('You have another locker', 'swapped');
    expect(await phone.lockers()).toEqual(['2']);
    await world.tower.close(1);
    await phone.press('Open');
    await phone.shows('The door is open');
    await phone.follow("It doesn't fit");
    await phone.press('Get another locker');
    await phone.shows('No other locker', 'none-free');
    await phone.press('Cancel the drop-off');
    await phone.shows('is cancelled', 'gave-up');
    await world.tower.close(2);
    await phone.page.waitForURL(/status=no_fit/);
    await settle();
    expect([await status(), await world.lockerStatus(1)]).toEqual(['cancelled', 'available']);
  });

  it('opens only for a phone that is near, where the site asks for that', async () => {
    const here = { latitude: 52.23, longitude: 21.01 };
    const site = { ...here, requireNearbyMeters: 100 };
    const { status, phone } = await atDropoff(['medium'], { site, phone: { permissions: [] } });
    await phone.press('Open');
    await phone.shows('Allow this page', 'position-needed');
    await phone.context.grantPermissions(['geolocation']);
    await phone.context.setGeolocation({ ...here, latitude: 52.24 });
    await phone.press('Try again');
    await phone.shows('too far away', 'too-far');
    await phone.context.setGeolocation(here);
    await phone.press('Try again');
    await phone.shows('Your parcel is in');
    expect(await status()).toBe('stored');
  });

  it('says when it is too early or too late, and shows odd names as text', async () => {
    const name = `<img src=x> & "${'Long'.repeat(12)}"`;
    const world = await newWorld([{ size: 'medium', number: 'B-<i>104' }, 'medium'], {
      site: { name },
    });
    const items = [{ size: 'medium' }, { size: 'medium' }];
    const booked = await world.book({
      items,
      from: await inSeconds(HOUR),
      until: await inSeconds(DAY),
    });
    const { url } = await linkTo(world, booked, 'dropoff');
    const phone = await newPhone(url, { colorScheme: 'dark' });
    await phone.shows('This link works from', 'too-early');
    await advance(HOUR);
    await phone.page.reload();
    await phone.shows(name, 'two-lockers');
    expect((await phone.lockers()).toSorted()).toEqual(['2', 'B-<i>104']);
    await advance(DAY);
    await phone.page.reload();
    await phone.shows('This link has expired', 'expired');
    expect(await phone.page.getByRole('button').count()).toBe(0);
    await phone.page.goto(url.slice(0, -1));
    await phone.shows('not known', 'unknown');
  });
});
