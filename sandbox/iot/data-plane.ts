import {
  type AwsCall,
  AwsError,
  type AwsRequest,
  type AwsService,
  jsonResponse,
  unsupported,
} from '../aws/service.ts';
import { arn } from '../template/template.ts';
import { MAX_PAYLOAD_BYTES } from './broker.ts';
import { THING_NAME } from './policy.ts';
import { invalid, parseRequest, type Shadows } from './shadows.ts';

const SHADOW_NAME = /^[$a-zA-Z0-9:_-]{1,64}$/;
const MAX_TOPIC_BYTES = 256;
const MAX_TOPIC_LEVELS = 8;

type Publish = (topic: string, payload: Buffer) => void;
/** Says whether the client was connected. */
type Disconnect = (clientId: string) => boolean;

/** IoT Core's HTTP API, which the functions call. */
export function dataPlane(shadows: Shadows, publish: Publish, disconnect: Disconnect): AwsService {
  return {
    signingName: 'iotdata',
    accept(request) {
      const thing = /^\/things\/([^/]+)\/shadow$/.exec(request.path)?.[1];
      if (thing) return shadowCall(shadows, decodeURIComponent(thing), request);
      const topic = /^\/topics\/(.+)$/.exec(request.path)?.[1];
      if (topic && request.method === 'POST') {
        return publishCall(publish, decodeURIComponent(topic), request);
      }
      const client = /^\/connections\/([^/]+)$/.exec(request.path)?.[1];
      if (client && request.method === 'DELETE') {
        return disconnectCall(disconnect, decodeURIComponent(client));
      }
      throw unsupported(`iotdata ${request.method} ${request.path}`);
    },
  };
}

function shadowCall(shadows: Shadows, thing: string, request: AwsRequest): AwsCall {
  const shadow = request.query.get('name');
  if (shadow === null) throw unsupported('unnamed shadows');
  if (!THING_NAME.test(thing)) throw invalid(`Invalid thing name: ${thing}`);
  if (!SHADOW_NAME.test(shadow)) throw invalid(`Invalid shadow name: ${shadow}`);
  const name = { thing, shadow };
  const call = (operation: string, run: () => object): AwsCall => ({
    operation,
    needs: [{ action: `iot:${operation}`, resource: arn('iot', `thing/${thing}/${shadow}`) }],
    run: () => jsonResponse(run()),
  });
  switch (request.method) {
    case 'GET':
      return call('GetThingShadow', () => shadows.get(name));
    case 'POST':
      return call('UpdateThingShadow', () => shadows.update(name, parseRequest(request.body)));
    case 'DELETE':
      return call('DeleteThingShadow', () => shadows.delete(name));
    default:
      throw unsupported(`${request.method} on a shadow`);
  }
}

function disconnectCall(disconnect: Disconnect, clientId: string): AwsCall {
  return {
    operation: 'DeleteConnection',
    needs: [{ action: 'iot:DeleteConnection', resource: arn('iot', `client/${clientId}`) }],
    run() {
      if (disconnect(clientId)) return jsonResponse({});
      throw new AwsError('ResourceNotFoundException', `${clientId} is not connected`, 404);
    },
  };
}

function publishCall(publish: Publish, topic: string, { query, body }: AwsRequest): AwsCall {
  if (query.get('retain') === 'true') throw unsupported('retained messages');
  const tooLong =
    Buffer.byteLength(topic) > MAX_TOPIC_BYTES || topic.split('/').length > MAX_TOPIC_LEVELS;
  if (tooLong || /[#+]/.test(topic)) throw invalid(`Invalid topic: ${topic}`);
  if (body.length > MAX_PAYLOAD_BYTES) throw invalid('A message holds at most 128 KB');
  return {
    operation: 'Publish',
    needs: [{ action: 'iot:Publish', resource: arn('iot', `topic/${topic}`) }],
    run() {
      publish(topic, body);
      return jsonResponse({ message: 'OK' });
    },
  };
}
