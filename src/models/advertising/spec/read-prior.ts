// The prior on the share of sales that all advertising brings.
import { refuse } from '../../../common/problem';
import { wordsIn } from '../../../common/words';
import { exposureUnit, isMoney } from '../../../fitting/starter/media-names';
import { rankOf, ROLES } from '../../../fitting/starter/roles';
import { sum } from '../../../numerics/statistics';
import { type Campaign, sizesOf, type Theme, unitFree } from '../model/campaign';
import { needCost, needWidth } from './read-themes';
import type { Settings } from './schema';

const USUAL_SHARE = { from: 0.03, to: 0.45 };
const USUAL_RETURN = { from: 0.5, to: 8 };
/** Of spend over sales. Outside these, the two are taken to be in different units, whatever their names say. */
const PLAUSIBLE = { named: { from: 0.001, to: 2 }, unnamed: { from: 0.005, to: 0.6 } };

/** What the name of the sales says: that they are money, that they are not, or nothing. */
export function salesAreMoney({ data }: Settings): boolean | undefined {
  const { sales, revenuePerUnit } = data.values;
  if (revenuePerUnit !== undefined || isMoney(sales.label) || rankOf(ROLES.revenue, sales.label) !== undefined)
    return true;
  const counts = [
    ...ROLES.units.words,
    ...ROLES.sales.words.filter((word) => !/^(?:sales|ventas|ventes|y|sold)$/.test(word)),
  ];
  return wordsIn(sales.label).some((word) => counts.includes(word)) ? false : undefined;
}

/** `sales` is their total over the data. */
export function readShare(settings: Settings, themes: readonly Theme[], sales: number): Campaign['share'] {
  const { prior, baseline, data } = settings;
  const { share, roi } = prior.values;
  needWidth(share, 'share', prior.spanOf('share'), '0.05..0.3');
  needWidth(roi, 'roi', prior.spanOf('roi'), '1..4');
  if (share && roi)
    refuse('conflicting-keys', 'share and roi say the same thing. Remove one.', { span: prior.spanOf('roi') });
  const ratio = unitFree(sum(sizesOf({ themes })) / sales);
  const paid = themes.filter((theme) => theme.paid);
  if (roi) needCost(paid[0] ?? themes[0], 'roi', prior.spanOf('roi'));
  if (roi) return { from: unitFree(roi.from * ratio), to: unitFree(roi.to * ratio), byReturn: true };
  if (share ?? !baseline.values.intercept) return share ?? { from: 0.2, to: 1.3 };

  const money = salesAreMoney(settings);
  const { from, to } = money ? PLAUSIBLE.named : PLAUSIBLE.unnamed;
  const inRatings =
    !data.values.spend &&
    paid.every(({ label, spend, exposure }) => spend === exposure && exposureUnit(label) !== undefined);
  if (money === false || paid.length === 0 || inRatings || ratio < from || ratio > to) return USUAL_SHARE;
  // The return binds where little is spent. Where much is, the share does, and only a return under 1 would be left.
  if (USUAL_RETURN.to * ratio < 0.7)
    return { from: USUAL_RETURN.from * ratio, to: USUAL_RETURN.to * ratio, byReturn: true };
  const most = money ? Math.min(0.9, Math.max(USUAL_SHARE.to, 4 * ratio)) : USUAL_SHARE.to;
  return { from: (USUAL_SHARE.from * most) / USUAL_SHARE.to, to: most };
}
