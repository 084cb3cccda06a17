import type { Command } from 'commander';

export function addCdccCommands(_program: Command): void {}
