// Plain JavaScript, with the two stacks named by the app itself.
import { App } from 'aws-cdk-lib';
import { DataStack, ServiceStack } from 'cubby';

const app = new App({ outdir: 'out-javascript' });
const data = new DataStack(app, 'Data');
new ServiceStack(app, 'Service', { data, options: { senderAddress: 'lockers@example.com' } });
app.synth();
