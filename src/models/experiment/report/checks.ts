// Whether a measurement can be trusted, in order of weight.
import { counted } from '../../../common/words';
import { formatNumber, formatPercent } from '../../../report/format';
import { verdict, type Part } from '../../../report/parts';
import type { Check } from '../../../report/report';
import { marginOf } from '../model/effect';
import { unevenNames, type Measured } from './findings';
import { changeOf } from './words';

type Finding = readonly [code: string, check: Check] | undefined;

/** With fewer untested regions, the interval rests mostly on the model. */
const FEW_CONTROLS = 4;
/** In standard errors. */
const LINGERS = 2.5;

function spendCheck({ cell: { spendDoubt } }: Measured): Finding {
  return spendDoubt
    ? ['spend-mismatch', { verdict: 'bad', title: 'The spend does not match the test', text: spendDoubt }]
    : undefined;
}

function unevenCheck(measured: Measured): Finding {
  if (measured.cell.uneven.length === 0) return undefined;
  const text = `Sales in ${unevenNames(measured)} stepped far from those in the other tested regions, as after an opening or a closure. Exclude them in the comparison block or, if they were treated differently, give them a test block of their own.`;
  return ['uneven-regions', { verdict: 'bad', title: 'A tested region went its own way', text }];
}

function spikeCheck({ cell, found: { spike, actual, expected }, names, words }: Measured): Finding {
  if (spike === undefined) return undefined;
  const text = `In ${cell.panel.labels[spike]}, ${words.sales} was ${words.sold(actual[spike])} against an expected ${words.sold(expected[spike])}. Correct that figure or, if it has another cause, leave that ${names.unit} out with where.`;
  return ['one-period', { verdict: 'bad', title: `One ${names.unit} gives most of the gap`, text }];
}

function leadCheck({ cell, found: { partedEarly, lead } }: Measured): Finding {
  if (!partedEarly) return undefined;
  const text = `From ${cell.panel.labels[lead.from]} until the test, the tested regions were already ${changeOf(Math.expm1(lead.gap))} off the comparison. If the test began earlier, correct its periods. If something passing happened then, leave those rows out with where.`;
  return ['parted-early', { verdict: 'bad', title: 'The regions parted before the test', text }];
}

function fitCheck({ found: { record, earlier, poorFit } }: Measured): Finding {
  const gaps = earlier.map(({ gap }) => Math.abs(Math.expm1(gap))).filter(Number.isFinite);
  if (gaps.length === 0)
    return [
      'poor-fit',
      {
        verdict: 'caution',
        weight: 3,
        title: 'The comparison is untried',
        text: 'There is too little before the test to try it on. Add earlier data.',
      },
    ];
  const tried = `In ${counted(gaps.length, 'pretended test')} of these regions at earlier dates, the comparison missed by at most ${formatPercent(Math.max(...gaps))}`;
  if (record.widening === 1)
    return [
      'poor-fit',
      { verdict: 'good', title: 'The comparison fits the past', text: `${tried}, which its errors allow for.` },
    ];
  const text = `${tried}. That is more than in the other regions, so the interval was made ${formatNumber(record.widening, 2)} times as wide. Regions that are more like these, or a longer history, would narrow it.`;
  const title = poorFit ? 'The comparison missed the past by too much' : 'The interval is widened for a loose fit';
  return ['poor-fit', { verdict: poorFit ? 'bad' : 'caution', weight: poorFit ? 1 : 0.5, title, text }];
}

function placeboCheck({ cell, found: { elsewhere, degrees } }: Measured): Finding {
  const { length } = cell.panel.controls;
  if (length < FEW_CONTROLS) {
    const text = `With ${counted(length, 'untested region')}, the interval can hardly be checked on them, and anything that happened there looks like an effect of the test. Add more regions.`;
    return ['few-regions', { verdict: 'caution', weight: 4, title: 'Few regions to compare with', text }];
  }
  const tried = elsewhere.filter(({ error }) => error > 0);
  const clear = tried.filter(({ gap, error }) => Math.abs(gap) > marginOf({ error, degrees })).length;
  const text = `The interval was set by pretended tests in the ${length} untested regions. At the same dates, ${clear} of ${tried.length} show a clear change; one in ten should by chance.`;
  return ['few-regions', { verdict: 'good', title: 'Pretended tests elsewhere set the interval', text }];
}

function afterCheck({ cell, found, names }: Measured): Finding {
  const { after } = found;
  if (!after || !(Math.abs(after.gap) > LINGERS * after.error) || found.verdict === 'withheld') return undefined;
  const length = after.to - after.from;
  const same = after.gap * found.lift.estimate > 0;
  const cause = same
    ? 'Either the effect lingers, or something else changed there'
    : 'Sales may only have been moved in time';
  const text = `In the ${counted(length, names.unit)} after those counted, the tested regions were ${changeOf(Math.expm1(after.gap))} off the comparison. ${cause}. To count them, set cooldown = ${cell.cooldown + length}.`;
  return [
    'after-the-test',
    {
      verdict: 'caution',
      weight: 2,
      title: same ? 'The gap goes on after the test' : 'The gap reverses after the test',
      text,
    },
  ];
}

export function cellChecks(measured: Measured): Part[] {
  return [spendCheck, unevenCheck, spikeCheck, leadCheck, fitCheck, afterCheck, placeboCheck].flatMap((check) => {
    const found = check(measured);
    return found ? [verdict(found[0], { ...found[1], title: measured.prefix + found[1].title })] : [];
  });
}
