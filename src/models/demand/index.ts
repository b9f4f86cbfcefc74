import { defineKind } from '../kind';
import { fit, workOut } from './estimate/fit';
import { footprint } from './estimate/footprint';
import { prepare } from './spec/prepare';
import { schema } from './spec/schema';
import { search } from './estimate/search';
import { simulate } from './model/simulate';
import { starter } from './spec/starter';
import { whatIf } from './decide/what-if';

export const demand = defineKind({
  name: 'demand',
  question: 'How do sales and profits respond to prices?',
  schema,
  tasks: [search, workOut],
  prepare,
  footprint,
  fit,
  simulate,
  starter,
  whatIf,
});
