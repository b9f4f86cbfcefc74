import { defineKind } from '../kind';
import { assessPart } from './assess';
import { tryCarryover } from './carryover';
import { climb } from './climb';
import { integrate } from './evidence';
import { fit } from './fit';
import { footprint } from './footprint';
import { measureErrors } from './maximum-likelihood';
import { prepare } from './prepare';
import { runChain } from './sampler';
import { schema } from './schema';
import { simulate } from './simulate';
import { starter } from './starter';
import { whatIf } from './what-if';

export const choice = defineKind({
  name: 'choice',
  question: 'Does an instrument grow the category or steal share?',
  schema,
  tasks: [tryCarryover, climb, measureErrors, runChain, assessPart, integrate],
  prepare,
  fit,
  footprint,
  simulate,
  starter,
  whatIf,
});
