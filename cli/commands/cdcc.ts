import type { Command } from 'commander';
import { print } from '../common.ts';

async function printScenarios(): Promise<void> {
  const { historicalScenarios } = await import('../../shared/cdcc/edition-2014/stress-scenarios.ts');
  for (const row of historicalScenarios()) print(`${row.join(',')}\n`);
}

export function addCdccCommands(program: Command): void {
  program
    .command('scenarios-2014')
    .description("print the four stress scenarios of CDCC's 2014 Risk Manual, as a reference/scenarios.csv")
    .action(printScenarios);
}
