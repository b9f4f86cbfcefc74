import { defineKind } from '../../fitting/kind';
import { whatIf } from './decide/either-what-if';
import { findBestLine } from './decide/market/best-line';
import { assessPart } from './estimate/assess';
import { tryCarryover } from './estimate/carryover';
import { sampleMixture } from './estimate/classes/normal-mixture';
import { describeClasses, searchClasses } from './estimate/classes/search';
import { fit } from './estimate/fit';
import { footprint } from './estimate/footprint';
import { integrate } from './estimate/marginal-likelihood';
import { measureErrors } from './estimate/maximum-likelihood';
import { findMaximum } from './estimate/mode-search';
import { rankGroupings } from './estimate/nest-search';
import { runChain } from './estimate/sampler';
import { screenSegments } from './estimate/survey/segmented-tastes';
import { simulate } from './model/simulate';
import { prepare } from './spec/prepare';
import { schema } from './spec/schema';
import { conjointStarter, starter } from './spec/starter';

export const choice = defineKind({
  name: 'choice',
  question: 'Does an instrument grow the category or steal share?',
  schema,
  tasks: [
    tryCarryover,
    findMaximum,
    measureErrors,
    rankGroupings,
    runChain,
    assessPart,
    integrate,
    searchClasses,
    describeClasses,
    screenSegments,
    sampleMixture,
    findBestLine,
  ],
  prepare,
  fit,
  footprint,
  simulate,
  starter,
  readsNeighbours: true,
  topics: [
    {
      name: 'conjoint',
      question: 'What does a survey say features are worth, and which product is best?',
      starter: conjointStarter,
    },
  ],
  whatIf,
});
