import { defineKind } from '../kind';
import { likelihoodTask } from './estimation/estimate';
import { decisionTasks, fit } from './fit';
import { footprint } from './footprint';
import { prepare } from './prepare/prepare';
import { schema } from './schema';
import { simulate } from './simulate';
import { starter } from './starter';
import { whatIf } from './what-if';

export const launch = defineKind({
  name: 'launch',
  question: 'Launch it or not, how much to advertise, and when to scrap it?',
  schema,
  tasks: [likelihoodTask, ...decisionTasks],
  prepare,
  footprint,
  fit,
  simulate,
  starter,
  whatIf,
});
