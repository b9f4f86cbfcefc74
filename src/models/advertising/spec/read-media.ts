// Which columns are the advertising, and what each cost.
import { type Fix, refuse, settingFix, warning } from '../../../common/problem';
import { counted, listed, quoted } from '../../../common/words';
import { findTotals } from '../../../data/screening/totals';
import { columnsIn } from '../../../language/tree';
import { type Term, wrapFix } from '../../../language/value-types';
import { correlation, sum } from '../../../numerics/statistics';
import { channelOf, exposureUnit, isMoney, scaleOf } from '../../../fitting/starter/media-names';
import { ALIKE } from '../model/campaign';
import type { Settings } from './schema';
import type { Series } from './series';

const MOST_THEMES = 40;
/** With more of its exposure than this in periods that cost nothing, a theme's costs may be incomplete. */
const MOST_UNPAID = 0.1;

interface Pair {
  readonly term: Term;
  /** The term itself where that is money. Absent where the cost is unknown. */
  readonly cost?: Term;
}

export interface Medium extends Pair {
  /** By cell. */
  readonly exposure: Float64Array;
  /** 0 where there is no cost. */
  readonly spend: Float64Array;
}

/** The column behind `tv` or `fill(tv, 0)`. */
export function columnOf({ expr }: Term): string {
  const inner = expr.kind === 'call' && ['fill', 'sum', 'mean'].includes(expr.name.text) ? expr.args[0] : expr;
  return inner.kind === 'column' ? inner.name : '';
}

function checkTerms({ noun }: Series, terms: readonly Term[], { data }: Settings): void {
  if (terms.length === 0 || terms.length > MOST_THEMES) {
    const message = `${noun}s names ${counted(terms.length, 'column')}, but takes from 1 to ${MOST_THEMES}.${terms.length > 0 ? ' Add the small ones together.' : ''}`;
    refuse('wrong-count', message, { span: data.spanOf('themes') });
  }
  const twice = terms.find(({ name }, i) => terms.findIndex((other) => other.name === name) < i);
  if (twice)
    refuse('duplicate-term', `${quoted(twice.label)} is among the ${noun}s twice. Remove one.`, { span: twice.span });
  const sales = terms.find(({ name }) => name === data.values.sales.name);
  if (sales)
    refuse('duplicate-term', `${quoted(sales.label)} is the sales. Take it out of ${noun}s.`, { span: sales.span });
}

/** Without `spend`, themes are money unless their names say that they are exposure. */
function pairByName({ frame, noun }: Series, terms: readonly Term[], settings: Settings): Pair[] {
  const { data, plan, scenario, theme, experiment } = settings;
  const unitOf = (term: Term): number | undefined => exposureUnit(columnOf(term));
  const exposures = terms.filter((term) => unitOf(term) !== undefined);
  const budgeted =
    plan ||
    scenario.length > 0 ||
    theme.some(({ values }) => values.roi) ||
    experiment.some(({ values }) => values.spend);
  // GRPs are a currency where every theme is in them, and they are one medium's or the spec sets a budget in them.
  const names = terms.map(({ expr }) => columnsIn(expr).at(0)?.name ?? '');
  const alike = (of: (name: string) => unknown): boolean => new Set(names.map(of)).size === 1;
  const oneMedium = terms.length > 1 && alike((name) => channelOf(name).split(' ')[0]);
  if (exposures.length === 0 || (alike(exposureUnit) && (budgeted || oneMedium)))
    return terms.map((term) => ({ term, cost: term }));

  const free = terms.filter((term) => !exposures.includes(term));
  const pairs = exposures.map((term): Pair => {
    const at = free.findIndex((other) => columnOf(other) && channelOf(columnOf(other)) === channelOf(columnOf(term)));
    return { term, cost: at < 0 ? undefined : free.splice(at, 1)[0] };
  });
  const span = data.spanOf('themes');
  const paired = pairs.flatMap(({ term, cost }) =>
    cost ? [`${quoted(cost.label)} as the cost of ${quoted(term.label)}`] : [],
  );
  if (paired.length > 0)
    frame.report(warning('exposure-and-spend', `Read ${listed(paired)}, and not as another ${noun}.`, { span }));
  const unpaid = pairs.filter(({ cost }) => !cost).map(({ term }) => quoted(term.label));
  if (unpaid.length > 0) {
    const own = `spend = [${terms.map(({ name }) => name).join(', ')}]`;
    const message = `No cost is given for ${listed(unpaid)}, which ${unpaid.length > 1 ? 'are' : 'is'} exposure and not money, so there is no return there, and no budget moves it. Name the costs in spend.`;
    frame.report(warning('no-cost', message, { span, fixes: [settingFix(own, 'A unit of each costs the same')] }));
  }
  return terms.flatMap(
    (term) => pairs.find((pair) => pair.term === term) ?? (free.includes(term) ? [{ term, cost: term }] : []),
  );
}

function pairsOf(series: Series, settings: Settings): Pair[] {
  const { data } = settings;
  const [terms, organic] = [data.values.themes, data.values.organic].map((list) => series.frame.expand(list));
  checkTerms(series, [...terms, ...organic], settings);
  const costs = data.values.spend && series.frame.expand(data.values.spend);
  if (costs?.length && costs.length !== terms.length) {
    const message = `spend names ${counted(costs.length, 'column')} for ${counted(terms.length, series.noun)}. Give one for each ${series.noun}, in the same order, and list those with no cost in organic.`;
    refuse('wrong-count', message, { span: data.spanOf('spend') });
  }
  const paid = costs ? terms.map((term, i) => ({ term, cost: costs.at(i) })) : pairByName(series, terms, settings);
  return [...paid, ...organic.map((term) => ({ term }))];
}

/** A blank is 0 where its partner, the cost or the exposure, shows that nothing aired. */
function readBeside(series: Series, term: Term, partner: Term): Float64Array {
  const [values, other] = [term, partner].map((one) => series.read(one, { amount: true, sign: 'not-negative' }));
  const past = [...series.rows.keys()].filter((cell) => series.rows[cell] === 1);
  const open = past.filter((t) => Number.isNaN(values[t]) && other[t] > 0);
  const both = past.filter((t) => values[t] > 0 && other[t] > 0);
  if (open.length > 0 && both.length > 0) {
    const rate = Number((sum(both.map((t) => values[t])) / sum(both.map((t) => other[t]))).toPrecision(4));
    const usual = `, ${rate} * ${partner.expr.kind === 'binary' ? `(${partner.name})` : partner.name}`;
    const message = `${quoted(term.label)} is blank in ${counted(open.length, series.regions.length > 0 ? 'row' : series.calendar.unit)} in which ${quoted(partner.label)} shows advertising, such as ${series.calendar.labelOf(open[0] % series.length)}. Write fill(${term.name}${usual}) to take the usual rate there, or fill(${term.name}, 0) only if it is counted in other rows.`;
    const fixes: Fix[] = term.pattern
      ? []
      : [wrapFix(term, 'fill', usual, 'It is unknown'), wrapFix(term, 'fill', ', 0', 'It is in other rows')];
    refuse('blank-value', message, { span: term.span, place: series.placeOf(open[0]), fixes });
  }
  if (past.some((t) => Number.isNaN(values[t]) && other[t] !== 0)) return series.advertising(term);
  return series.filled(values.map((value, t) => (Number.isNaN(value) && other[t] === 0 ? 0 : value)));
}

function readMedia(series: Series, pairs: readonly Pair[]): Medium[] {
  const sides = pairs.flatMap(({ term, cost }): [Term, Term?][] =>
    !cost || cost.name === term.name
      ? [[term]]
      : [
          [term, cost],
          [cost, term],
        ],
  );
  const read = series.frame.readEach(sides, ([term, partner]) =>
    partner ? readBeside(series, term, partner) : series.advertising(term),
  );
  const valuesOf = (term: Term): Float64Array => read[sides.findIndex(([one]) => one.name === term.name)];
  return pairs.map(({ term, cost }) => ({
    term,
    cost,
    exposure: valuesOf(term),
    spend: cost ? valuesOf(cost) : new Float64Array(series.rows.length),
  }));
}

/** A column that adds up other themes would count their money twice. */
function withoutTotals(series: Series, media: readonly Medium[], { data }: Settings): Medium[] {
  const { frame } = series;
  const { totals: choice } = data.values;
  if (choice === 'keep') return [...media];
  const nameOf = ({ term, cost = term }: Medium): string => columnsIn(cost.expr).at(0)?.name ?? cost.label;
  const all = media.map((one) => ({
    name: nameOf(one),
    values: series.past(one.cost ? one.spend : one.exposure),
  }));
  // "Total TV" may well be larger than the rest of the advertising.
  const found = findTotals(all).filter(
    ({ total, sure }) => sure || /^(?:all|marketing)?$/.test(channelOf(all[total].name)),
  );
  for (const { total, parts, sure } of found) {
    const { term } = media[total];
    const names = listed(parts.toSorted((a, b) => a - b).map((part) => quoted(media[part].term.label)));
    if (!sure && !choice) {
      const rest = `max(0, ${[term, ...parts.map((part) => media[part].term)].map(({ name }) => name).join(' - ')})`;
      const message = `${quoted(term.label)} is at least the sum of ${names}, so it may hold them and more. If it does, write ${rest} for the rest, or add totals = "drop"; if not, add totals = "keep".`;
      const remainder = term.pattern
        ? []
        : [{ title: 'Keep only the rest of it', change: { span: term.span, text: rest } }];
      const fixes = [
        ...remainder,
        settingFix('totals = "drop"', 'It is a total'),
        settingFix('totals = "keep"', 'It is not a total'),
      ];
      refuse('total-column', message, { span: term.span, fixes });
    }
    const message = `Left out ${quoted(term.label)}: it is the total of ${names}, which would count twice.`;
    frame.report(
      warning('total-column', message, {
        span: term.span,
        fixes: choice ? [] : [settingFix('totals = "keep"', 'Keep it')],
      }),
    );
  }
  return media.filter((_, i) => !found.some(({ total }) => total === i));
}

function warnOfUnpaid({ frame, rows, calendar }: Series, { term, cost, exposure, spend }: Medium): void {
  const aired = rows.map((row, t) => row * exposure[t]);
  const share = sum(aired.filter((_, t) => spend[t] === 0)) / sum(aired);
  if (!cost || !(share > MOST_UNPAID && share < 1)) return;
  const message = `${Math.round(100 * share)}% of ${quoted(term.label)} falls in ${calendar.unit}s where ${quoted(cost.label)} is 0. If those costs are missing, and not booked in other ${calendar.unit}s, the return is too high: fill them in.`;
  frame.report(warning('unpaid-exposure', message, { span: cost.span }));
}

/** "TV (£000)" beside "Search (£)" would have a thousand times its return. */
function refuseMixedScales({ frame }: Series, pairs: readonly Pair[], { data }: Settings): void {
  const { sales } = data.values;
  // Sales that are no money may count in anything.
  const terms = [...pairs.flatMap(({ cost }) => cost ?? []), ...(isMoney(columnOf(sales)) ? [sales] : [])];
  if (new Set(terms.map((term) => scaleOf(columnOf(term)))).size < 2) return;
  frame.readEach(terms, (term) => {
    const scale = scaleOf(columnOf(term));
    if (scale === 1) return;
    const text = `${scale} * ${term.name}`;
    const message = `${quoted(term.label)} counts in ${scale === 1000 ? 'thousands' : 'millions'}, and other money here does not. Write ${text}, or 1 * ${term.name} to take it as it is.`;
    refuse('mixed-units', message, {
      span: term.span,
      fixes: term.pattern ? [] : [{ title: `Change to ${text}`, change: { span: term.span, text } }],
    });
  });
}

/** A channel's spend in two currencies, or gross and net, would count twice. */
function withoutCopies(series: Series, media: readonly Medium[]): Medium[] {
  const channel = ({ cost }: Medium): string => (cost ? channelOf(columnOf(cost)) : '');
  return media.filter((one, i) => {
    const same = (other: Medium): boolean =>
      channel(one) !== '' &&
      channel(other) === channel(one) &&
      correlation(series.past(one.spend), series.past(other.spend)) > ALIKE;
    const first = media.slice(0, i).find(same);
    const message = `Left out ${quoted(one.term.label)}: it is another measure of ${quoted(first?.term.label ?? '')}, which would count twice.`;
    if (first) series.frame.report(warning('copied-theme', message, { span: one.term.span }));
    return !first;
  });
}

export function mediaOf(series: Series, settings: Settings): Medium[] {
  const pairs = pairsOf(series, settings);
  refuseMixedScales(series, pairs, settings);
  const media = withoutTotals(series, withoutCopies(series, readMedia(series, pairs)), settings);
  for (const medium of media) warnOfUnpaid(series, medium);
  return media;
}
