import { sharedPath } from '../../support/shared';
import { all, describeCall, type Line, within } from '../line';
import { bestOfTurns, ours, peer } from '../meter';
import { describeRun, diagnosed, efficiency, sampleOurs, samePosterior } from '../sampling';
import { estimating, realSpec } from '../specs';

/** bayesm runs one long chain, so that it pays for burn-in only once. */
const PANELS = {
  camera: {
    household: 'respondent',
    alternative: 'position',
    terms: ['canon', 'sony', 'nikon', 'panasonic', 'pixels', 'zoom', 'video', 'swivel', 'wifi', 'price'],
    intercepts: [],
    iterations: 40_000,
  },
  yogurt: {
    household: 'household',
    alternative: 'brand',
    terms: ['price', 'feature'],
    intercepts: ['hiland', 'weight', 'yoplait'],
    iterations: 80_000,
  },
};

export function hierarchical(name: keyof typeof PANELS): Line[] {
  const own = sampleOurs(estimating(realSpec(name), 'prior = "bayesm"; draws = 1000'));
  const run = peer('bayesm.R', {
    ...PANELS[name],
    file: sharedPath(`data/choice/${name}.csv`),
    burnIn: 2000,
    keep: 10,
  });
  const theirs = { ...run, parameters: diagnosed(run.draws, 1) };
  return [
    {
      work: `Hierarchical logit, \`${name}.csv\``,
      ours: describeRun(own),
      against: `bayesm: ${describeRun(theirs)}`,
      figure: efficiency(own) / efficiency(theirs),
      target: { least: 20 },
      check: samePosterior(own, theirs),
    },
  ];
}

const NESTS = `nest "public" { alternatives = ["air", "bus"] }
nest "land" { alternatives = ["car", "train"] }`;

export function maximum(): Line[] {
  const file = sharedPath('data/choice/mode-canada.csv');
  return [false, true].map((nested) => {
    const text = `model choice
      data "mode-canada.csv" { occasion = traveller; alternative = mode; chosen = chosen }
      utility { terms = [cost, ivt, ovt, freq]; base = "car"; ${nested ? 'nesting = "common"' : ''} }
      ${nested ? NESTS : ''}
      estimate { method = "ml" }`;
    const [own, theirs] = bestOfTurns(
      () => ours('maximum', { text, path: `${file}.mspec` }),
      () => peer('mlogit.R', { file, nested }),
    );
    const named = (name: string) => name.replace(/^\(Intercept\):(.*)/, 'intercept[$1]').replace(/^iv$/, 'lambda');
    const estimates = Object.entries<number>(theirs.answer.estimates);
    return {
      work: `${nested ? 'Nested logit' : 'Logit'} by maximum likelihood, \`mode-canada.csv\``,
      ours: describeCall(own),
      against: `mlogit: ${describeCall(theirs)}`,
      figure: theirs.seconds / own.seconds,
      target: { least: 20 },
      check: all(
        within(1e-7, 'log likelihood', [own.answer.logLikelihood], [theirs.answer.logLikelihood]),
        within(
          1e-3,
          'estimates',
          estimates.map(([name]) => own.answer.estimates[named(name)]),
          estimates.map(([, value]) => value),
        ),
      ),
    };
  });
}
