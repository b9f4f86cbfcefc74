import { defineKind } from '../kind';
import { chain } from './chain';
import { fit } from './fit';
import { footprint } from './footprint';
import { forecast } from './forecast';
import { lucas } from './lucas';
import { placebo } from './placebos';
import { prepare } from './prepare';
import { schema } from './schema';
import { simulate } from './simulate';
import { starter } from './starter';
import { whatIf } from './what-if';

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
