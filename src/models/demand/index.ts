import { defineKind } from '../../fitting/kind';
import { whatIf } from './decide/what-if';
import { fit, postEstimation } from './estimate/fit';
import { footprint } from './estimate/footprint';
import { resize } from './estimate/market-sizes';
import { search } from './estimate/search';
import { simulate } from './model/simulate';
import { prepare } from './spec/prepare';
import { schema } from './spec/schema';
import { starter } from './spec/starter';

export const demand = defineKind({
  name: 'demand',
  question: 'How do sales and profits respond to prices?',
  schema,
  tasks: [search, postEstimation, resize],
  prepare,
  footprint,
  fit,
  simulate,
  starter,
  whatIf,
});
