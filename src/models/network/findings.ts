import { counted, listed } from '../../common/words';
import { sum } from '../../numerics/statistics';
import { formatNumber, formatPercent } from '../../report/format';
import { countEdges, type Link, readingOrder } from './links';
import { type Panel, SALES } from './panel';

const MOST_DESCRIBED = 3;
/** The rise in a logged variable that a finding speaks of. */
const RISE = 0.1;

export function findingsOf(panel: Panel, edges: readonly Link[], links: readonly Link[]): string[] {
  const limit =
    `Links are delayed effects only: what categories do to each other within the same ${panel.unit}, ` +
    'which is often most of it, is not measured here.';
  if (edges.length === 0) return [...noNetwork(panel, links), limit];
  const strongest = edges.toSorted((a, b) => Math.abs(b.strength) - Math.abs(a.strength)).slice(0, MOST_DESCRIBED);
  return [
    [overview(panel, edges), ...(panel.stores.length > 1 ? leaders(panel, edges) : [unconfirmed(panel)])].join(' '),
    ...strongest.map((edge) => describe(panel, edge)),
    limit,
  ];
}

const where = ({ stores }: Panel): string => (stores.length > 1 ? ` in most of the ${stores.length} stores` : '');

const sourceOf = ({ variables, categories }: Panel, link: Link): string =>
  `${categories[link.from]} ${variables[link.variable].name}`;

function overview(panel: Panel, edges: readonly Link[]): string {
  const parts = readingOrder(panel).map((variable) => {
    const count = edges.filter((edge) => edge.variable === variable).length;
    return `${count === 0 ? 'none' : count} through ${panel.variables[variable].name}`;
  });
  const found = `${counted(edges.length, 'link')} among the ${panel.categories.length} categories`;
  return `${found} ${edges.length === 1 ? 'shows' : 'show'} up${where(panel)}${parts.length > 1 ? `: ${listed(parts)}` : ''}.`;
}

function unconfirmed({ stores: [{ series }] }: Panel): string {
  const targets = series.filter(({ variable }) => variable === SALES);
  const tried = sum(targets.map((to) => series.filter((from) => from.category !== to.category).length));
  return `Treat each as a lead to test: with ${counted(tried, 'possible link')} and no second store to confirm any, chance alone can give a few.`;
}

/** Names the categories with the most links out and in, unless none stands out. */
function leaders(panel: Panel, edges: readonly Link[]): string[] {
  return (['from', 'to'] as const).flatMap((end) => {
    const counts = countEdges(edges, end, panel);
    const most = Math.max(...counts);
    const names = panel.categories.filter((_, i) => counts[i] === most);
    if (most < 2 || names.length > 2 || names.length === counts.length) return [];
    const [verb, each] = names.length === 1 ? ['is', ''] : ['are', ' each'];
    const [quality, direction] = end === 'from' ? ['influential', 'out'] : ['responsive', 'in'];
    return [`${listed(names)} ${verb} the most ${quality} (${most} links ${direction}${each}).`];
  });
}

function describe(panel: Panel, edge: Link): string {
  const { logged } = panel.variables[edge.variable];
  const inPercent = panel.variables[SALES].logged;
  const step = logged ? Math.log1p(RISE) : Number(edge.usualChange.toPrecision(1));
  const size = (effect: number): string =>
    inPercent ? formatPercent(Math.abs(Math.expm1(effect * step))) : formatNumber(Math.abs(effect * step), 2);
  const signed = (effect: number): string => `${effect < 0 ? '−' : '+'}${size(effect)}`;

  const cause = `A rise of ${logged ? formatPercent(RISE) : formatNumber(step, 1)} in ${sourceOf(panel, edge)}`;
  const target = `${panel.categories[edge.to]} sales ${counted(edge.lag, panel.unit)} later`;
  const [lowest, highest] = [Math.min(...edge.effects), Math.max(...edge.effects)];
  const spread =
    panel.stores.length > 1
      ? ` (${signed(lowest)} to ${signed(highest)}, in ${edge.effects.length} of ${panel.stores.length} stores)`
      : '';
  if (lowest < 0 && highest > 0)
    return `${cause} is followed by a change in ${target} whose direction differs by store${spread}.`;
  return `${cause} is followed by a ${edge.estimate > 0 ? 'rise' : 'fall'} of about ${size(edge.estimate)} in ${target}${spread}.`;
}

function noNetwork(panel: Panel, links: readonly Link[]): string[] {
  const names = listed(
    readingOrder(panel).map((variable) => panel.variables[variable].name),
    { last: 'or' },
  );
  const none =
    `No links were found among the ${panel.categories.length} categories: no category’s ${names} helps to predict ` +
    `another’s sales in later ${panel.unit}s${where(panel)}. Weak links may exist that these data are too few to show.`;
  const nearest = links.toSorted((a, b) => b.effects.length - a.effects.length).at(0);
  if (!nearest || nearest.effects.length < 2) return [none];
  return [
    none,
    `The nearest to a link is from ${sourceOf(panel, nearest)} to ${panel.categories[nearest.to]} sales, ` +
      `in ${nearest.effects.length} of ${panel.stores.length} stores.`,
  ];
}
