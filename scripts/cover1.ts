// The command in a checkout, straight from source. The compile cache saves most of the time of stripping types.
import { enableCompileCache } from 'node:module';

enableCompileCache();
await import('./build-kernels.ts');
await import('../cli/main.ts');
