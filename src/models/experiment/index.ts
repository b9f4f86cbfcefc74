import { defineKind } from '../../fitting/kind';
import { design } from './decide/designs';
import { whatIf } from './decide/what-if';
import { fit, footprint } from './estimate/fit';
import { measure } from './estimate/measure';
import { simulate } from './model/simulate';
import { prepare } from './spec/prepare';
import { schema } from './spec/schema';
import { starter } from './spec/starter';

export const experiment = defineKind({
  name: 'experiment',
  question: 'What did a regional test change, and where should the next one run?',
  schema,
  tasks: [measure, design],
  prepare,
  footprint,
  fit,
  simulate,
  starter,
  whatIf,
});
