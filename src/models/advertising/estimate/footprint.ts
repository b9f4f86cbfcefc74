import { sum } from '../../../numerics/statistics';
import { mostDraws } from '../../../fitting/posterior/chains';
import type { Footprint } from '../../../fitting/kind';
import { isAdditive, isSeparable, regionCount } from '../model/campaign';
import { SEVEN } from './compare';
import { stateOf } from '../model/goodwill';
import type { Prepared } from '../spec/prepare';

/** The richest season, with weekdays and peaks. */
const MOST_WAVES = 130;
/** Of a row in a table over time, while it is an object. */
const ROW_BYTES = 120;
/** Arrays by theme and period that a thread fills, adjoints included; and for an experiment, where themes act on each other. */
const TENSORS = 150;
const REGIONAL_TENSORS = 80;
const TENSORS_PER_EXPERIMENT = 60;

export function footprint({ campaign, sampling, compare }: Prepared): Footprint {
  const { themes, controls, baseline, experiments, periods, horizon } = campaign;
  const own = { ...campaign.structure, ...stateOf(campaign.structure, themes.length), themes: themes.length };
  const size = Math.max(own.size, compare ? stateOf(SEVEN[6], themes.length).size : 0);
  const regressors = controls.length + 2 + (baseline.season > 0 || baseline.weekdays ? MOST_WAVES : 0);
  const regions = regionCount(campaign);
  const perTheme =
    5 + regions + (own.wearout ? 2 : 0) + Number(own.interaction) + (own.pooling === 'pairwise' ? own.themes : 1);
  const parameters = own.themes * perTheme + regressors + 10;
  const cells = regions * (periods + horizon) * own.themes;
  const filter = isAdditive(own) && !compare ? 0 : periods * size * (4 * size + 30);
  const tested = (isSeparable(own) && !compare ? 1 : own.themes) * sum(experiments.map(({ until }) => until));
  // The replayed draws are thinned so that their paths stay within this.
  const paths = Math.max(3e6, 120 * periods * own.size) * 12;
  return {
    result: 8 * mostDraws(sampling) * parameters + (regions > 1 ? 1 : 3) * ROW_BYTES * cells,
    thread:
      paths +
      8 *
        (3 * filter +
          cells * ((regions > 1 ? REGIONAL_TENSORS : TENSORS) + experiments.length) +
          TENSORS_PER_EXPERIMENT * tested +
          (8 + regions) * periods * regressors),
    advice: 'Use fewer draws, chains, regions, themes or controls.',
  };
}
