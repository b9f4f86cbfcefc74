import { defineKind } from '../../fitting/kind';
import { whatIf } from './decide/what-if';
import { fit } from './estimate/fit';
import { footprint } from './estimate/footprint';
import { TASKS } from './estimate/tasks';
import { simulate } from './model/simulate';
import { prepare } from './spec/prepare';
import { schema } from './spec/schema';
import { promotionsStarter, starter } from './spec/starter';

export const network = defineKind({
  name: 'network',
  question: 'Which categories move each other’s sales?',
  schema,
  tasks: TASKS,
  prepare,
  footprint,
  fit,
  simulate,
  starter,
  topics: [
    {
      name: 'promotions',
      question: 'Which promotions paid, and which should we run next?',
      starter: promotionsStarter,
    },
  ],
  whatIf,
});
