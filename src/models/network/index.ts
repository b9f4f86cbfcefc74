import { defineKind } from '../kind';
import { whatIf } from './deals/what-if';
import { fit } from './fit';
import { footprint } from './footprint';
import { prepare } from './prepare';
import { schema } from './schema';
import { simulate } from './simulate';
import { starter } from './starter';
import { TASKS } from './tasks';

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
  whatIf,
});
