import { defineKind } from '../../fitting/kind';
import { whatIf } from './decide/what-if';
import { chain } from './estimate/chain';
import { fit } from './estimate/fit';
import { footprint } from './estimate/footprint';
import { forecast } from './estimate/side-fits/forecast';
import { lucas } from './estimate/side-fits/lucas';
import { placebo } from './estimate/side-fits/placebos';
import { simulate } from './model/simulate';
import { prepare } from './spec/prepare';
import { schema } from './spec/schema';
import { starter } from './spec/starter';

export const cannibalization = defineKind({
  name: 'cannibalization',
  question: 'Where do a new product’s sales come from?',
  schema,
  tasks: [chain, placebo, forecast, lucas],
  prepare,
  footprint,
  fit,
  simulate,
  starter,
  whatIf,
});
