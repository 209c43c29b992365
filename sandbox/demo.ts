import type { Sandbox } from './index.ts';

export async function runDemo(_sandbox: Sandbox): Promise<void> {}
