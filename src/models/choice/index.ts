import { defineKind } from '../../fitting/kind';
import { whatIf } from './decide/what-if';
import { assessPart } from './estimate/assess';
import { tryCarryover } from './estimate/carryover';
import { fit } from './estimate/fit';
import { footprint } from './estimate/footprint';
import { integrate } from './estimate/marginal-likelihood';
import { measureErrors } from './estimate/maximum-likelihood';
import { findMaximum } from './estimate/mode-search';
import { runChain } from './estimate/sampler';
import { simulate } from './model/simulate';
import { prepare } from './spec/prepare';
import { schema } from './spec/schema';
import { starter } from './spec/starter';

export const choice = defineKind({
  name: 'choice',
  question: 'Does an instrument grow the category or steal share?',
  schema,
  tasks: [tryCarryover, findMaximum, measureErrors, runChain, assessPart, integrate],
  prepare,
  fit,
  footprint,
  simulate,
  starter,
  whatIf,
});
