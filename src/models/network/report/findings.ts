// The sentences about effects in later periods.
import { counted, listed } from '../../../common/words';
import { median } from '../../../numerics/statistics';
import { formatPercent } from '../../../report/format';
import type { Part } from '../../../report/parts';
import type { HeadlineFigure } from '../../../report/report';
import { minimumDetectableEffect } from '../estimate/granger-test';
import type { NetworkResults, TestedLink } from '../estimate/results';
import { countLinks, edgesOf, inMostStores, type LaggedLink } from '../model/links';
import { readingOrder, SALES, type StorePanel } from '../model/panel';
import { effectiveShareOf } from '../model/sample';
import { typicalLags } from '../model/var';
import { echoTest, stabilityOf } from './link-tables';
import { capitalised, moveOf, salesChange, sized } from './words';

/** `results` have the reader's names. `texts` open the tab. */
export function laggedFindings(results: NetworkResults): Part & { texts: string[] } {
  const { panel } = results.model;
  const { unit, categories } = panel;
  const edges = edgesOf(results.links);
  const headline: HeadlineFigure[] = [{ label: `Links to later ${unit}s`, estimate: edges.length, format: 'integer' }];
  const none = `No category clearly moves another’s sales in later ${unit}s.`;
  if (edges.length === 0) return { headline, findings: [none], texts: [noNetwork(results)] };
  const isEcho = echoTest(results);
  const real = edges.filter((edge) => !isEcho(edge));
  const which = real.length > 0 ? `${edges.length - real.length} of them` : edges.length > 1 ? 'Each' : 'It';
  const echoes =
    real.length < edges.length ? [`${which} may be only the echo of a link within the ${panel.unit}.`] : [];
  const opening = [overview(panel, edges), ...echoes];
  if (real.length === 0) return { headline, findings: [none], texts: [opening.join(' ')] };
  const strongest = real.reduce((a, b) => (Math.abs(b.strength) > Math.abs(a.strength) ? b : a));
  const stability = stabilityOf(results, results.links.indexOf(strongest));
  const survives = Number.isNaN(stability) ? '' : ` It survives ${formatPercent(stability)} of resamples.`;
  return {
    headline,
    decisions: real.map(({ variable, from, to, estimate }) => ({
      subject: `${capitalised(panel.variables[variable].name)} of ${categories[from]} on ${categories[to]}, in later ${unit}s`,
      verdict: estimate > 0 ? 'higher sales follow a rise' : 'lower sales follow a rise',
    })),
    findings: [describe(panel, strongest)],
    texts: [[...opening, ...leaders(panel, edges), describe(panel, strongest) + survives].join(' ')],
  };
}

/** How weak a link could have been found, for a result with nothing else to open with. */
export function detectableFigure(results: NetworkResults): HeadlineFigure {
  const { panel } = results.model;
  const [variable, { logged }] = [readingOrder(panel)[0], panel.variables[SALES]];
  const { step, of } = moveOf(panel, variable);
  const size = Math.abs(step) * detectableEffect(results, variable);
  return {
    label: `Smallest later effect that would show, of ${of('another’s')}`,
    estimate: logged ? Math.expm1(size) : size,
    format: logged ? 'percent' : 'number',
  };
}

function overview(panel: StorePanel, edges: readonly LaggedLink[]): string {
  const parts = readingOrder(panel).map((variable) => {
    const count = edges.filter((edge) => edge.variable === variable).length;
    return `${count === 0 ? 'none' : count} through ${panel.variables[variable].name}`;
  });
  const found = `${counted(edges.length, 'link')} among the ${panel.categories.length} categories`;
  return `In later ${panel.unit}s, ${found} ${edges.length === 1 ? 'shows' : 'show'} up${parts.length > 1 ? `: ${listed(parts)}` : ''}.`;
}

/** Names the categories with the most links out and in, unless none stands out. */
function leaders(panel: StorePanel, edges: readonly LaggedLink[]): string[] {
  return (['from', 'to'] as const).flatMap((end) => {
    const counts = countLinks(edges, end, panel);
    const most = Math.max(...counts);
    const names = panel.categories.filter((_, i) => counts[i] === most);
    if (most < 2 || names.length > 2 || names.length === counts.length) return [];
    const [verb, each] = names.length === 1 ? ['is', ''] : ['are', ' each'];
    const [quality, direction] = end === 'from' ? ['influential', 'out'] : ['responsive', 'in'];
    return [`${listed(names)} ${verb} the most ${quality} (${most} links ${direction}${each}).`];
  });
}

function describe(panel: StorePanel, edge: TestedLink): string {
  const target = `${panel.categories[edge.to]} sales ${counted(edge.lag, panel.unit)} later`;
  const cause = capitalised(moveOf(panel, edge.variable).of(panel.categories[edge.from]));
  return `${cause} is followed by a change in ${target} of ${sized(panel, edge)}.`;
}

/** The smallest coefficient of a typical pair that would be found about four times in five. */
export function detectableEffect({ model, fits, storeFits, fdrThreshold }: NetworkResults, variable: number): number {
  const { stores } = model.panel;
  const lags = typicalLags(fits);
  const periods = median(storeFits.map(({ rows }) => rows));
  const independent = stores.length * effectiveShareOf(stores);
  const tested = minimumDetectableEffect(Math.min(fdrThreshold, 0.5), lags, periods, independent);
  // Most stores must also choose it, each from its own periods.
  const entry = ({ tuning, rows }: (typeof fits)[number]): number =>
    tuning ? Math.max(tuning.penalties.effects / 2, Math.sqrt((lags * Math.log(rows)) / rows)) : 0;
  const chosen = median(fits.map(entry)) + 0.84 / Math.sqrt(periods * independent);
  const errorOf = (wanted: number): number =>
    median(
      storeFits.flatMap(({ ids, scales, explained }) =>
        ids.flatMap((id, k) => (id.variable === wanted ? [scales[k] * Math.sqrt(1 - explained[k])] : [])),
      ),
    );
  return (Math.max(tested, chosen) * errorOf(SALES)) / errorOf(variable);
}

function noNetwork(results: NetworkResults): string {
  const { panel, pool } = results.model;
  const order = readingOrder(panel);
  const names = listed(
    order.map((variable) => panel.variables[variable].name),
    { last: 'or' },
  );
  const shown = order
    .map((variable) => ({ ...moveOf(panel, variable), size: detectableEffect(results, variable) }))
    .find(({ size }) => Number.isFinite(size));
  const failed = results.links.filter((link) => inMostStores(link, panel)).length;
  return [
    `In later ${panel.unit}s, no links were found among the ${panel.categories.length} categories: no category’s ${names} clearly helps to predict another’s sales.`,
    ...(shown
      ? [
          `The data would probably have shown one if ${shown.of('one’s')} changed another’s later sales by ${salesChange(panel, Math.abs(shown.step) * shown.size).replace('+', '')} or more.`,
        ]
      : []),
    ...(failed > 0 ? [`${counted(failed, 'candidate')} could be chance; see the table of links.`] : []),
    ...(panel.stores.length > 1 && !pool ? ['Weaker links may show with pool = true.'] : []),
  ].join(' ');
}
