import { defineKind } from '../../fitting/kind';
import { whatIf } from './decide/what-if';
import { decisionTasks, fit } from './estimate/fit';
import { footprint } from './estimate/footprint';
import { likelihoodTask } from './estimate/maximum-likelihood';
import { simulate } from './model/simulate';
import { prepare } from './spec/prepare';
import { schema } from './spec/schema';
import { starter } from './spec/starter';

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
