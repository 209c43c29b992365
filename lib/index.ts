export { Cubby, type CubbyProps } from './cubby.ts';
export { DataStack } from './data-stack.ts';
export type { CubbyOptions } from './options.ts';
export { ServiceStack, type ServiceStackProps } from './service-stack.ts';
