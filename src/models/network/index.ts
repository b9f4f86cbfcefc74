import { defineKind } from '../kind';
import { whatIf } from './deals/what-if';
import { fit } from './fit';
import { prepare } from './prepare';
import { schema } from './schema';
import { simulate } from './simulate';
import { TASKS } from './tasks';

export const network = defineKind({
  name: 'network',
  question: 'Which categories move each other’s sales?',
  schema,
  tasks: TASKS,
  prepare,
  fit,
  simulate,
  whatIf,
});
