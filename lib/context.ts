import { type CubbyOptions, resolveOptions } from './options.ts';

/** Reads the options from the JSON in which the CDK CLI passes on cdk.json and its `-c` flags. */
export function optionsFromContext(json = '{}'): CubbyOptions {
  const { stage, currency, senderAddress, personalDataDays, allowLoopbackWebhooks, tileUrl } =
    JSON.parse(json);
  return resolveOptions({
    stage,
    currency,
    senderAddress,
    tileUrl,
    personalDataDays:
      typeof personalDataDays === 'string' ? Number(personalDataDays) : personalDataDays,
    allowLoopbackWebhooks: asBoolean(allowLoopbackWebhooks),
  });
}

/** `-c` can only give strings. */
function asBoolean(value: unknown): unknown {
  return value === 'true' || value === 'false' ? value === 'true' : value;
}
