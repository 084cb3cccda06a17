import './loopback.ts';
import { App, Validations } from 'aws-cdk-lib';
import { AwsSolutionsChecks } from 'cdk-nag';
import { Cover1Stack } from '../../../infra/index.ts';
import { STAGE } from './stage.ts';

const app = new App();
new Cover1Stack(app, STAGE);
Validations.of(app).addPlugins(new AwsSolutionsChecks(app));
app.synth();
