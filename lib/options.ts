import * as z from 'zod';

export interface CubbyOptions {
  /** Tells deployments in one account apart, and is part of the stack names. Default `dev`. */
  readonly stage?: string;
  /** The ISO 4217 code of every fee. Default `USD`. */
  readonly currency?: string;
  /** Where email comes from. It, or its domain, must be verified in SES. */
  readonly senderAddress: string;
  /** How long after a reservation's end its recipient's details are kept. Default 90. */
  readonly personalDataDays?: number;
  /** Lets webhooks go to 127.0.0.1, which is only of use on a laptop. Default `false`. */
  readonly allowLoopbackWebhooks?: boolean;
  /** Tiles for the console's map, such as `https://tiles.example.com/{z}/{x}/{y}.png`. Default: none. */
  readonly tileUrl?: string;
}

const STAGE = 'must be 1 to 20 lower-case letters or digits, starting with a letter';
const DAYS = 'must be a whole number from 0 to 3650';
const CURRENCY = 'must be an ISO 4217 code such as USD';
const TILES = 'must be an https URL with a fixed host, followed by {z}, {x} and {y}';

const schema = z.strictObject({
  stage: z
    .string(STAGE)
    .regex(/^[a-z][a-z0-9]{0,19}$/, STAGE)
    .default('dev'),
  currency: z.enum(Intl.supportedValuesOf('currency'), CURRENCY).default('USD'),
  senderAddress: z.email('must be an email address such as lockers@example.com'),
  personalDataDays: z.int(DAYS).min(0, DAYS).max(3650, DAYS).default(90),
  allowLoopbackWebhooks: z.boolean('must be true or false').default(false),
  tileUrl: z
    .url(TILES)
    .regex(/^https:\/\/[a-z\d.-]+(:\d+)?\/(?=.*\{z\})(?=.*\{x\})(?=.*\{y\})\S+$/i, TILES)
    .optional(),
});

/** Fills in the defaults, or throws an error that names every option at fault. */
export function resolveOptions(options: unknown): z.output<typeof schema> {
  const result = schema.safeParse(options);
  if (result.success) return result.data;
  const faults = result.error.issues.map(({ path, message }) => [...path, message].join(' '));
  throw new Error(`Invalid Cubby options: ${faults.join('; ')}`);
}
