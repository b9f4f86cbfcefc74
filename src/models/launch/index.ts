import { defineKind } from '../kind';
import { likelihoodTask } from './estimate/estimate';
import { decisionTasks, fit } from './estimate/fit';
import { footprint } from './estimate/footprint';
import { prepare } from './spec/prepare';
import { schema } from './spec/schema';
import { simulate } from './model/simulate';
import { starter } from './spec/starter';
import { whatIf } from './decide/what-if';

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
