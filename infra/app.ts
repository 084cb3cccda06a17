import { App, Validations } from 'aws-cdk-lib';
import { AwsSolutionsChecks } from 'cdk-nag';
import { Cover1Stack } from './stack.ts';
import { STAGES } from './stages.ts';

const app = new App();
for (const config of STAGES) new Cover1Stack(app, config);
Validations.of(app).addPlugins(new AwsSolutionsChecks(app));
