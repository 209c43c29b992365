import { type CubbyOptions, resolveOptions } from './options.ts';

/** Reads the options from the JSON in which the CDK CLI passes on cdk.json and its `-c` flags. */
export function optionsFromContext(json = '{}'): CubbyOptions {
  const { stage, currency, senderAddress, personalDataDays, shards, allowLoopbackWebhooks } =
    JSON.parse(json);
  return resolveOptions({
    stage,
    currency,
    senderAddress,
    personalDataDays: asNumber(personalDataDays),
    shards: asNumber(shards),
    allowLoopbackWebhooks: asBoolean(allowLoopbackWebhooks),
  });
}

/** `-c` can only give strings. */
function asBoolean(value: unknown): unknown {
  return value === 'true' || value === 'false' ? value === 'true' : value;
}

function asNumber(value: unknown): unknown {
  return typeof value === 'string' ? Number(value) : value;
}
