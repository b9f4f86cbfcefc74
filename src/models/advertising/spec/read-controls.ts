// Reads the controls, the price and its instruments, with their values in the coming periods.
import { knownValues } from '../../../common/arrays';
import { refuse, warning } from '../../../common/problem';
import { counted, listed, quoted } from '../../../common/words';
import { usableTerms } from '../../../language/usable-terms';
import { type Term, wrapFix } from '../../../language/value-types';
import { correlation } from '../../../numerics/statistics';
import type { PrepareContext } from '../../../fitting/kind';
import { ALIKE, type Control, type Regions, type Theme } from '../model/campaign';
import { controlOf } from './read-regions';
import { findNamed } from './read-themes';
import type { Settings } from './schema';
import { FEWEST_PERIODS, type Series } from './series';

const MOST_CONTROLS = 200;

interface Read {
  readonly term: Term;
  readonly all: Float64Array;
  /** Blank where sales are. */
  readonly values: Float64Array;
}

function setComing(controls: readonly Control[], terms: readonly Term[], series: Series, settings: Settings): void {
  const { periods, horizon, calendar } = series;
  for (const block of settings.control) {
    const { name } = terms[findNamed(terms, block.label, 'control')];
    const { value, change, negative, positive } = block.values;
    if (value === undefined && change === undefined && (negative || positive)) continue;
    if ((value === undefined) === (change === undefined))
      refuse('conflicting-keys', 'A control block takes either value or change, or a sign. Give one of them.', {
        span: block.span,
      });
    if (value && value.length !== 1 && value.length !== horizon) {
      const message = `value has ${counted(value.length, 'number')}, but the plan has ${counted(horizon, calendar.unit)}. Give one number, or one for each.`;
      refuse('wrong-count', message, { span: block.spanOf('value') });
    }
    const values = controls.find((control) => control.name === name)?.values;
    for (let t = 0; values && t < horizon; t++)
      values[periods + t] = value ? value[t % value.length] : values[periods + t] * (1 + (change ?? 0));
  }
}

function signsOf(terms: readonly Term[], settings: Settings): Map<string, 1 | -1> {
  const signed = settings.control.filter(({ values }) => values.negative || values.positive);
  return new Map(
    signed.map((block) => {
      const { negative, positive } = block.values;
      if (negative && positive)
        refuse('conflicting-keys', 'A control has one sign. Remove negative or positive.', {
          span: block.spanOf('positive'),
        });
      return [terms[findNamed(terms, block.label, 'control')].name, negative ? -1 : 1];
    }),
  );
}

/** `sales`, by cell, is blank wherever a control or an instrument is. */
export function readControls(
  series: Series,
  regions: Regions | undefined,
  themes: readonly Theme[],
  settings: Settings,
  context: PrepareContext,
): { controls: Control[]; instruments: Float64Array[]; sales: Float64Array } {
  const { data, baseline } = settings;
  const { price } = data.values;
  const { frame } = series;
  const isSet = ({ label }: Term): boolean => settings.control.some((block) => block.label.text === label);
  const others = frame
    .expand(data.values.controls)
    .filter(({ name }) => name !== price?.name)
    .flatMap((term) => (isSet(term) && !frame.isText(term) ? [term] : frame.dummies([term])));
  const coverage = regions ? [] : frame.coverage();
  const terms = [...(price ? [price] : []), ...others, ...frame.longMonths(), ...coverage];
  const outside = frame.dummies(data.values.instruments);
  if (terms.length + outside.length > MOST_CONTROLS) {
    const message = `There are ${counted(terms.length + outside.length, 'control')}, past the limit of ${MOST_CONTROLS}. Keep those that matter most.`;
    refuse('wrong-count', message, { span: data.spanOf('controls') });
  }
  if (outside.length > 0 && !price)
    refuse('missing-key', 'instruments stand in for the price. Name its column in price.', {
      span: data.spanOf('instruments'),
    });
  const taken = terms.find(
    ({ name }) => name === data.values.sales.name || themes.some((theme) => theme.name === name),
  );
  if (taken)
    refuse(
      'duplicate-term',
      `${quoted(taken.label)} is already the sales or a ${series.noun}. Take it out of the controls.`,
      {
        span: taken.span,
      },
    );

  const read = (term: Term): Read => {
    const all = series.read(term);
    // A region that has closed stays closed.
    if (coverage.includes(term)) all.fill(all[series.periods - 1], series.periods);
    const values = series.sales.map((sales, cell) => (Number.isNaN(sales) ? NaN : all[cell]));
    // What never changes within a region is part of its level.
    for (const own of regions ? series.eachRegion(values) : []) {
      const first = knownValues(own)[0];
      own.forEach((value, t) => (own[t] = value - first));
    }
    return { term, all, values };
  };
  const candidates = [...terms, ...outside].map(read);
  const complete = (list: readonly Read[]): Float64Array =>
    series.sales.map((sales, t) => (list.some(({ values }) => Number.isNaN(values[t])) ? NaN : sales));
  const blank = candidates.filter(({ values }) => knownValues(values).length < knownValues(series.sales).length);
  const lost = knownValues(series.sales).length - knownValues(complete(blank)).length;
  if (lost > 0) {
    const message = `Blanks in ${listed(blank.map(({ term }) => quoted(term.label)))} leave the sales of ${counted(lost, regions ? 'row' : series.calendar.unit)} out of the fit. Use fill() to keep them, with 0 if a blank means none.`;
    const where = { span: blank[0].term.span, fixes: blank.map(({ term }) => wrapFix(term, 'fill', ', 0')) };
    if (knownValues(complete(blank)).length < FEWEST_PERIODS)
      refuse('too-few-periods', `${message} Too few are left.`, where);
    context.report(warning('blank-value', message, where));
  }

  const options = {
    intercept: baseline.values.intercept,
    remedy: 'drop',
    report: context.report.bind(context),
  } as const;
  const kept = usableTerms(candidates.slice(0, terms.length), { ...options, role: 'control' });
  const withOutside =
    outside.length > 0
      ? usableTerms([...kept, ...candidates.slice(terms.length)], { ...options, role: 'instrument' })
      : [];
  const instruments = withOutside.filter((one) => !kept.includes(one));
  if (outside.length > 0 && (kept.at(0)?.term !== price || instruments.length === 0)) {
    const message =
      'The price must vary, and so must an instrument that is not also a control. Remove instruments, or name others.';
    refuse('no-instruments', message, { span: data.spanOf('instruments') });
  }
  const signs = signsOf(terms, settings);
  const controls = kept.map(({ term: { name, label }, all }): Control => {
    const values = series.filled(all);
    return { name, label, sign: signs.get(name), ...(regions ? controlOf(series, regions, values) : { values }) };
  });
  controls.forEach(({ label, values }, i) => {
    const twin = themes.find(
      ({ exposure }) =>
        Math.abs(correlation(values.subarray(0, series.periods), exposure.subarray(0, series.periods))) > ALIKE,
    );
    const message = `The control ${quoted(label)} moves with the ${series.noun} ${quoted(twin?.label ?? '')}, so the data cannot tell their effects apart. Remove one.`;
    if (twin && !controls[i].departures)
      context.report(warning('collinear-columns', message, { span: kept[i].term.span }));
  });
  setComing(controls, terms, series, settings);
  return { controls, instruments: instruments.map(({ all }) => series.filled(all)), sales: complete(blank) };
}
