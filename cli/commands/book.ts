import type { Command } from 'commander';

export function addBookCommands(_program: Command): void {}
