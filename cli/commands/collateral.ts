import type { Command } from 'commander';

export function addCollateralCommands(_program: Command): void {}
