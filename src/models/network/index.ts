import { defineKind } from '../kind';
import { fit, fitStore } from './fit';
import { prepare } from './prepare';
import { schema } from './schema';
import { simulate } from './simulate';

export const network = defineKind({
  name: 'network',
  question: 'Which categories move each other’s sales?',
  schema,
  tasks: [fitStore],
  prepare,
  fit,
  simulate,
});
