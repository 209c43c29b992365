import type { Ground } from '../cloud.ts';
import { describeError } from '../log.ts';
import type { Incoming, Reply } from '../loopback.ts';
import { checkPresigned } from './presigned.ts';
import { type AwsCall, AwsError, type AwsService, unsupported } from './service.ts';

/** Where a function's IoT calls go when the template does not give it the account's endpoint. */
export const WRONG_IOT_PATH = '/wrong-iot-endpoint';

/** A function at work. */
export interface Invocation {
  /** Names the work in a way that is the same in every run. */
  cause: string;
  /** Ends it where it stands, with no chance to clean up. */
  kill(): Promise<void>;
}

/** Whom an access key belongs to. */
export interface Principal {
  label: string;
  roleArn: string;
  scheduled: boolean;
  invocation?: Invocation;
}

/** The one address behind `AWS_ENDPOINT_URL`: finds the service, checks IAM, injects faults. */
export class AwsEndpoint {
  readonly #ground: Ground;
  readonly #principalOf: (accessKeyId: string) => Principal | undefined;
  readonly #services = new Map<string, AwsService>();

  constructor(ground: Ground, principalOf: (accessKeyId: string) => Principal | undefined) {
    this.#ground = ground;
    this.#principalOf = principalOf;
  }

  add(service: AwsService): void {
    this.#services.set(service.signingName, service);
  }

  async answer(request: Incoming): Promise<Reply> {
    try {
      return await this.#ground.activity.track(this.#serve(request));
    } catch (error) {
      const service = this.#services.get(credentialOf(request).signingName);
      if (error instanceof AwsError) return (service?.errorReply ?? errorReply)(error);
      this.#ground.log.error('sandbox', describeError(error));
      return errorReply(new AwsError('InternalFailure', describeError(error), 500));
    }
  }

  async #serve(request: Incoming): Promise<Reply> {
    const { accessKeyId, signingName } = credentialOf(request);
    const principal = this.#principalOf(accessKeyId);
    if (!principal) throw new AwsError('UnrecognizedClientException', 'Unknown access key.', 403);
    if (request.tooLarge) throw new AwsError('RequestEntityTooLarge', 'Request too large.', 413);

    const query = new URLSearchParams(request.rawQuery);
    const presigned = query.has('X-Amz-Credential');
    if (presigned) checkPresigned({ ...request, query }, this.#ground.clock.now());

    const call = this.#admit(request, signingName, principal);
    // Faults are for the functions to survive, and a link is followed by someone else.
    return presigned ? call.run() : this.#runWithFaults(call, principal);
  }

  async #runWithFaults(call: AwsCall, { label, invocation }: Principal): Promise<Reply> {
    const { faults } = this.#ground;
    const subject = `${label}:${invocation?.cause}:${call.operation}`;
    const death = faults.strike('function', subject, ['died before a call', 'died after a call']);
    if (death) {
      // Killed first, so that it cannot hear how the call went.
      await invocation?.kill();
      if (death === 'died after a call') return call.run();
      throw new AwsError('RequestAborted', 'The caller died (injected).');
    }
    const fault = faults.strike('call', subject, ['refused', 'answer lost']);
    if (fault === 'refused') {
      const throttled = new AwsError('ThrottlingException', 'Rate exceeded (injected).');
      throw faults.pick('call', subject, [throttled, ...(call.refusals?.() ?? [])]);
    }
    const response = await call.run();
    if (fault) throw new AwsError('RequestTimeout', 'Done, but timed out (injected).', 504);
    return response;
  }

  /** What stops a call here is a fault of the stacks or the sandbox, so it is always shown. */
  #admit(request: Incoming, signingName: string, principal: Principal): AwsCall {
    try {
      if (request.path.startsWith(WRONG_IOT_PATH)) {
        const message = "AWS_ENDPOINT_URL_IOT_DATA_PLANE is not this account's IoT endpoint.";
        throw new AwsError('ForbiddenException', message, 403);
      }
      const service = this.#services.get(signingName);
      if (!service) throw unsupported(`the service ${signingName}`);
      const query = new URLSearchParams(request.rawQuery);
      const call = service.accept({ ...request, query, scheduled: principal.scheduled });
      this.#ground.iam.authorize(principal.roleArn, call.needs);
      return call;
    } catch (error) {
      this.#ground.log.error(principal.label, describeError(error));
      throw error;
    }
  }
}

function credentialOf({ headers, rawQuery }: Incoming): {
  accessKeyId: string;
  signingName: string;
} {
  const credential =
    new URLSearchParams(rawQuery).get('X-Amz-Credential') ??
    headers.authorization?.split('Credential=')[1];
  const [accessKeyId = '', , , signingName = ''] = credential?.split('/') ?? [];
  return { accessKeyId, signingName };
}

function errorReply({ name, message, status, details }: AwsError): Reply {
  return {
    status,
    headers: { 'content-type': 'application/json', 'x-amzn-errortype': name },
    body: JSON.stringify({ __type: name, message, ...details }),
  };
}
