import * as z from 'zod';
import { BOOKERS, ROLES } from '../../domain/access.ts';
import { STATUSES } from '../../domain/reservations/reservation.ts';
import { book } from '../../services/reservations/book.ts';
import { cancelReservation } from '../../services/reservations/cancel.ts';
import { findReservation, listReservations } from '../../services/reservations/find.ts';
import { type Route, route } from '../route.ts';
import { id, pageQuery, text } from '../schemas/fields.ts';
import {
  booking,
  reservationFields,
  reservationView,
  showReservation,
} from '../schemas/reservation.ts';
import { pageOf, showPage } from '../schemas/views.ts';

export const reservationRoutes: Route[] = [
  route({
    method: 'POST',
    path: '/v1/reservations',
    name: 'createReservation',
    summary: 'Book the smallest free locker for each item: all of them or none',
    roles: BOOKERS,
    body: booking,
    response: reservationView,
    status: 201,
    handle: async ({ tx, caller, body }) =>
      showReservation(await book(tx, caller, body), caller, tx.now),
  }),
  route({
    method: 'GET',
    path: '/v1/reservations',
    name: 'listReservations',
    summary: 'List reservations, newest first',
    roles: ROLES,
    query: pageQuery.extend({
      reference: reservationFields.reference,
      status: z.enum(STATUSES).optional(),
      siteId: id.optional(),
      accountId: id.optional(),
    }),
    response: pageOf(reservationView),
    handle: ({ tx, caller, query }) =>
      showPage(listReservations(tx, caller, query), (each) =>
        showReservation(each, caller, tx.now),
      ),
  }),
  route({
    method: 'GET',
    path: '/v1/reservations/{id}',
    name: 'getReservation',
    summary: 'Read a reservation',
    roles: ROLES,
    find: findReservation,
    response: reservationView,
    handle: ({ tx, caller, subject }) => showReservation(subject, caller, tx.now),
  }),
  route({
    method: 'POST',
    path: '/v1/reservations/{id}/cancel',
    name: 'cancelReservation',
    summary: 'Cancel a reservation before its drop-off',
    roles: ['admin', ...BOOKERS],
    find: findReservation,
    body: z.strictObject({ reason: text(200).optional() }),
    response: reservationView,
    handle: async ({ tx, caller, subject, body }) =>
      showReservation(await cancelReservation(tx, subject, body.reason), caller, tx.now),
  }),
];
