// Each group of benchmarks is a module that returns its part of the report and can print it.
import { cpus } from 'node:os';
import { Command } from 'commander';
import { againstPeers, printRatios } from './ratios.ts';

const program = new Command('npm run bench --')
  .description('Time the jobs against NumPy, QuantLib and pandas')
  .option('--peers <script>', 'the script that times the peers', '../shared/peers/peers.py')
  .option('--python <path>', "the Python that has the peers' packages", '/usr/bin/python3')
  .option('--json', 'print one JSON object')
  .parse();
const { peers, python, json } = program.opts();

const machine = { processor: cpus()[0]?.model, cores: cpus().length, node: process.version };
const report = { ...(await againstPeers(peers, python).catch(({ message }) => program.error(message))), machine };
if (json) {
  console.log(JSON.stringify(report));
} else {
  printRatios(report);
  console.log(`${machine.processor}, ${machine.cores} cores, Node ${machine.node}`);
}
