export type { ParticipantAccount, StageConfig } from './config.ts';
export { Cover1 } from './cover1.ts';
export { Cover1Stack } from './stack.ts';
