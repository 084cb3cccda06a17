// Stands in for infra/bundle.ts in the package, which ships its Lambdas already bundled.
import { fileURLToPath } from 'node:url';
import type { FunctionName } from '../infra/sizes.ts';

export function withBundle<Value>(name: FunctionName, use: (folder: string) => Value): Value {
  return use(fileURLToPath(new URL(`../functions/${name}`, import.meta.url)));
}
