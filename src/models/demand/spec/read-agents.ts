// Reads the agents file, and finds each market's consumers in it.
import { picked } from '../../../common/arrays';
import { refuse, warning } from '../../../common/problem';
import { counted, listed, quoted } from '../../../common/words';
import type { Frame } from '../../../language/frame';
import { usableTerms } from '../../../language/usable-terms';
import { sum } from '../../../numerics/statistics';
import { formatNumber } from '../../../report/format';
import type { PrepareContext } from '../../../fitting/kind';
import type { Agents } from '../model/integration';
import { labelOf, type ObservedMarket } from '../model/model';
import type { RandomTastes } from './read-tastes';
import type { DemandSettings } from './schema';

type AgentsBlock = NonNullable<DemandSettings['agents']>;

/** Importance weights sum to about 1, or to less. Far more than that are counts of people. */
const COUNTS = 2;

export function agentsFrame({ agents }: DemandSettings, context: PrepareContext): Frame | undefined {
  if (!agents) return undefined;
  const { market, period } = agents.values;
  return context.frame(agents, { keys: [market], period, repeats: true, quietGaps: true });
}

/** The distinct groups of consumers, and which of them each market has. */
export function readAgents(
  { agents: block }: DemandSettings,
  frame: Frame | undefined,
  tastes: RandomTastes,
  markets: readonly ObservedMarket[],
  context: PrepareContext,
): { groups: Agents[]; groupOf: number[] } {
  const { parameters } = tastes;
  if (!block || !frame || parameters.length === 0) {
    const message =
      'The agents are not used, as utility has no random or interactions. Add those, or remove this block.';
    if (block) context.report(warning('unused-agents', message, { span: block.span }));
    const everyone = { weights: Float64Array.of(1), draws: parameters.map(() => undefined) };
    return { groups: [everyone], groupOf: markets.map(() => 0) };
  }
  const columns = readDraws(block, frame, tastes, context);
  const { weight } = block.values;
  const given = weight && frame.numbers(weight, { filled: true, sign: 'not-negative' });
  const { members, groupOf } = matchMarkets(block, frame, markets);
  const groups = members.map((rows) => {
    const weights = given ? picked(given, rows) : new Float64Array(rows.length).fill(1 / rows.length);
    return { weights, draws: columns.map((values) => values && picked(values, rows)) };
  });

  const span = block.spanOf('weight');
  const totals = groups.map(({ weights }) => sum(weights));
  const counts = totals.some((total) => total > COUNTS);
  markets.forEach((one, m) => {
    if (totals[groupOf[m]] > (counts ? 0 : sum(one.shares))) return;
    const message = `The weights sum to ${formatNumber(totals[groupOf[m]])} in ${quoted(labelOf(one))}, which is too few people to buy its shares of ${formatNumber(sum(one.shares))}. Make them sum to 1, or leave weight out.`;
    refuse('weights-too-small', message, { span });
  });
  const odd = totals.find((total) => Math.abs(total - 1) > 0.01);
  if (odd !== undefined) {
    const reading = counts
      ? 'They are taken for counts, and scaled to sum to 1.'
      : 'They are used as they are, which is right for importance sampling. Otherwise scale them.';
    context.report(
      warning('weights-not-one', `A market’s weights sum to ${formatNumber(odd)}, not 1. ${reading}`, { span }),
    );
  }
  const scaled = groups.map((group, g) => ({ ...group, weights: group.weights.map((part) => part / totals[g]) }));
  return { groups: counts ? scaled : groups, groupOf };
}

function readDraws(
  block: AgentsBlock,
  frame: Frame,
  tastes: RandomTastes,
  context: PrepareContext,
): (Float64Array | undefined)[] {
  const nodes = block.values.nodes && frame.expand(block.values.nodes);
  const needed = tastes.parameters.filter(({ demographic }) => !demographic).length;
  if (nodes && nodes.length < needed) {
    const message = `nodes has ${counted(nodes.length, 'column')}, but random lists ${needed}. Give one for each, or leave nodes out to have them made.`;
    refuse('wrong-length', message, { span: block.spanOf('nodes') });
  }
  const columns = tastes.parameters.map(({ demographic, target }, p) => {
    const term = demographic ?? nodes?.[p];
    return term && { term, target, values: frame.numbers(term, { filled: true }) };
  });
  tastes.characteristics.forEach((_, k) => {
    const own = columns.flatMap((one) => (one?.target === k ? [one] : []));
    usableTerms(own, {
      role: 'agents’ column',
      intercept: true,
      remedy: 'refuse',
      report: (problem) => context.report(problem),
    });
  });
  return columns.map((one) => one?.values);
}

function matchMarkets(
  block: AgentsBlock,
  frame: Frame,
  markets: readonly ObservedMarket[],
): { members: number[][]; groupOf: number[] } {
  const { market, period } = block.values;
  if (period && markets[0].period === null)
    refuse('conflicting-keys', 'The agents have a period, but the data have none. Give both one, or neither.', {
      span: period.span,
    });
  const places = market && frame.labels(market);
  const keyOf = (place?: string, time?: string | null): string => JSON.stringify([market && place, period && time]);
  const rowsOf = new Map<string, number[]>();
  for (let row = 0; row < frame.rows; row++) {
    const key = keyOf(places?.names[places.codes[row]], period && frame.calendar.labelOf(frame.periods[row]));
    if (!rowsOf.get(key)?.push(row)) rowsOf.set(key, [row]);
  }
  const keys = markets.map((one) => keyOf(one.market, one.period));
  const lacking = markets.filter((_, m) => !rowsOf.has(keys[m])).map((one) => quoted(labelOf(one)));
  if (lacking.length > 0) {
    const message = `${quoted(frame.file)} has no consumers for ${counted(lacking.length, 'market')}: ${listed(lacking, { most: 4 })}. Add them, or leave those markets out with where.`;
    refuse('no-agents', message, { span: block.spanOf(market ? 'market' : 'period') });
  }
  const used = new Map([...new Set(keys)].map((key, group) => [key, group]));
  return {
    members: [...used.keys()].map((key) => rowsOf.get(key) ?? []),
    groupOf: keys.map((key) => used.get(key) ?? 0),
  };
}
