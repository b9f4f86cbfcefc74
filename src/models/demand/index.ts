import { defineKind } from '../kind';
import { fit, workOut } from './fit';
import { footprint } from './footprint';
import { prepare } from './prepare';
import { schema } from './schema';
import { search } from './search';
import { simulate } from './simulate';
import { starter } from './starter';
import { whatIf } from './what-if';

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
