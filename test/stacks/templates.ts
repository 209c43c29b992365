import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createApp } from '../../lib/app.ts';

export const senderAddress = 'lockers@example.com';

/** Synthesizes without bundling, after `change` has had its way with the Cubby construct. */
export function synthesize(options = {}, change = (_cubby) => {}) {
  const outdir = mkdtempSync(join(tmpdir(), 'cubby-stacks-'));
  try {
    const context = { 'aws:cdk:bundling-stacks': [] };
    const app = createApp({ senderAddress, ...options, outdir, context });
    const cubby = app.node.findChild('Cubby');
    change(cubby);
    const assembly = app.synth();
    const read = ({ artifactId }) => {
      const { template, stackName, terminationProtection } = assembly.getStackArtifact(artifactId);
      return new Stack(template, { stackName, terminationProtection });
    };
    return { data: read(cubby.data), service: read(cubby.service) };
  } finally {
    rmSync(outdir, { recursive: true, force: true });
  }
}

/** As long as these get on AWS, since one test measures a policy. */
const PSEUDO_PARAMETERS = {
  'AWS::Partition': 'aws-us-gov',
  'AWS::Region': 'ap-southeast-7',
  'AWS::AccountId': '123456789012',
};

/** Turns intrinsics into text, in which a resource appears as its logical id less the hash. */
function flatten(value) {
  if (Array.isArray(value)) return value.map(flatten);
  if (typeof value !== 'object' || value === null) return value;
  if (value.Ref) return PSEUDO_PARAMETERS[value.Ref] ?? unhashed(value.Ref);
  if (value['Fn::GetAtt']) return unhashed(value['Fn::GetAtt'][0]);
  if (value['Fn::Join']) return flatten(value['Fn::Join'][1]).join(value['Fn::Join'][0]);
  if (value['Fn::ImportValue'])
    return /(?:Ref|GetAtt)(\w+?)[0-9A-F]{8}/.exec(value['Fn::ImportValue'])[1];
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, flatten(inner)]));
}

const unhashed = (id) => id.replace(/[0-9A-F]{8}$/, '');

class Stack {
  constructor(template, settings) {
    this.template = template;
    this.settings = settings;
    this.resources = Object.entries(template.Resources).map(([id, { Properties, ...rest }]) => ({
      id: unhashed(id),
      resourceType: rest.Type,
      ...flatten(Properties),
    }));
  }

  all(type) {
    return this.resources.filter(({ resourceType }) => resourceType === `AWS::${type}`);
  }

  get(id) {
    const resource = this.resources.find((candidate) => candidate.id === id);
    if (!resource) throw new Error(`The template has no ${id}`);
    return resource;
  }

  /** The role's grants, one for each action and resource. */
  grants(role) {
    return this.all('IAM::Policy')
      .filter(({ Roles }) => Roles.includes(role))
      .flatMap(({ PolicyDocument }) => PolicyDocument.Statement)
      .flatMap(({ Action, Resource, Condition }) =>
        [Action]
          .flat()
          .flatMap((action) =>
            [Resource].flat().map((resource) => ({ action, resource, condition: Condition })),
          ),
      );
  }
}
