import { randomUUID } from 'node:crypto';
import type { StartExecutionInput, StopExecutionInput } from '@aws-sdk/client-sfn';
import { AwsError, jsonService } from '../aws/service.ts';
import type { Emulation } from '../cloud.ts';
import { arn, type Resource } from '../template/template.ts';
import { Executions, type Machine } from './executions.ts';
import type { Definition } from './step.ts';

interface MachineProperties {
  DefinitionString: string;
  RoleArn: string;
}

const EXECUTION_NAME = /^[^\s\p{Cc}<>{}[\]?*"#%\\^|~`$&,;:/]{1,80}$/u;
const MAX_INPUT_BYTES = 256 * 1024;

export const stepFunctions: Emulation = {
  resources: {
    'AWS::StepFunctions::StateMachine': {
      nameProperty: 'StateMachineName',
      identify({ name }) {
        const machineArn = arn('states', `stateMachine:${name}`);
        return { arn: machineArn, ref: machineArn, attributes: { Name: name } };
      },
    },
  },

  start(cloud) {
    const machines = cloud.template
      .ofType<MachineProperties>('AWS::StepFunctions::StateMachine')
      .map(readMachine);
    const executions = new Executions(cloud, machines);

    function start({
      stateMachineArn,
      name = randomUUID(),
      input = '{}',
    }: StartExecutionInput): object {
      const machine = machines.find((each) => each.arn === stateMachineArn);
      if (!machine) throw new AwsError('StateMachineDoesNotExist', `No ${stateMachineArn}.`);
      if (!EXECUTION_NAME.test(name)) throw new AwsError('InvalidName', `Invalid Name: '${name}'`);
      checkInput(input);
      const executionArn = `${machine.arn.replace(':stateMachine:', ':execution:')}:${name}`;
      const { startedAt } = executions.start(machine, executionArn, input);
      return { executionArn, startDate: startedAt / 1000 };
    }

    const service = jsonService('states', {
      StartExecution: (input: StartExecutionInput) => ({
        needs: [{ action: 'states:StartExecution', resource: input.stateMachineArn ?? '' }],
        run: () => start(input),
      }),
      StopExecution: ({ executionArn = '' }: StopExecutionInput) => ({
        needs: [{ action: 'states:StopExecution', resource: executionArn }],
        run() {
          executions.stop(executionArn);
          return { stopDate: cloud.clock.now() / 1000 };
        },
      }),
    });
    const handle = (): object => ({ items: executions.statuses() });
    return {
      services: [service],
      routes: [{ method: 'GET', path: '/_sandbox/executions', handle }],
    };
  },
};

function readMachine({ arn, logicalId, properties }: Resource<MachineProperties>): Machine {
  const definition: Definition = JSON.parse(properties.DefinitionString);
  for (const [name, { Type, Resource }] of Object.entries(definition.States)) {
    const callsFunction = Resource?.startsWith('arn:aws:lambda:');
    if (Type === 'Parallel' || Type === 'Map' || (Type === 'Task' && !callsFunction)) {
      throw new Error(
        `The sandbox cannot run the state "${name}" of ${logicalId}: ` +
          "it has no Parallel or Map, and a Task's resource must be a function's ARN.",
      );
    }
  }
  return { arn, roleArn: properties.RoleArn, definition };
}

function checkInput(input: string): void {
  try {
    JSON.parse(input);
  } catch {
    throw new AwsError('InvalidExecutionInput', 'The input is not JSON.');
  }
  if (Buffer.byteLength(input) > MAX_INPUT_BYTES) {
    throw new AwsError('ValidationException', 'The input is over 256 KiB.');
  }
}
