// Run as a process of its own, so that the sandbox never loads the CDK.
import { createApp } from '../../lib/app.ts';

createApp({
  stage: 'sandbox',
  senderAddress: 'lockers@example.com',
  allowLoopbackWebhooks: true,
  outdir: process.argv[2],
}).synth();
