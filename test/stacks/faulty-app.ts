import { Queue } from 'aws-cdk-lib/aws-sqs';
import { createApp } from '../../lib/app.ts';

/** The real app with one fault planted, for the tests that `cdk synth` notices. */
const FAULTS = {
  invalid(service) {
    service.node.findChild('Doors').node.findChild('EventsRule').ruleName = 'no-hyphens-allowed';
  },
  unexplained(service) {
    new Queue(service, 'Unprotected');
  },
};

const app = createApp({
  senderAddress: 'lockers@example.com',
  context: { 'aws:cdk:bundling-stacks': [] },
});
FAULTS[process.argv[2]](app.node.findChild('Cubby').service);
