import { clamp } from '../../src/common/numbers';
import type { FigureOf } from '../../src/report/figures';
import { note } from '../dom';
import { faded, seriesColour } from '../theme';
import { TALLEST, showChart } from './chart';
import type { Scene } from './scene';
import { LINE_HEIGHT, Ruler } from './text';
import { tipLine } from './tooltip';

interface Datum {
  readonly from: string;
  readonly to: string;
  readonly flow: number;
}

const NODE_WIDTH = 10;

/** Sources stand on the left and destinations on the right, even where a name is both: a loop can't be read. */
export function drawFlows(figure: FigureOf<'flows'>, scene: Scene): void {
  const { theme, width } = scene;
  const valueOf = (row: number): number => scene.rows.number(figure.value, row) ?? 0;
  const rows = scene.rows.filter((row) => valueOf(row) !== 0);
  if (rows.indices.length === 0) return scene.host.append(note(figure.empty ?? 'Nothing flows.'));
  const ruler = new Ruler(theme.font);
  const room = Math.min(300, 0.3 * width);

  const [sources, targets] = (['from', 'to'] as const).map((side) => {
    const groups = [...rows.groups(figure[side]).values()];
    return groups.map((own, place) => {
      const name = rows.text(figure[side], own[0]);
      // Estimates need not add up, so a number is written only where it is one row's.
      const amount = own.length === 1 ? [rows.estimate(figure.value, width < 560 ? {} : figure, own[0])] : [];
      return {
        key: `${side} ${place}`,
        place,
        own,
        lines: [...ruler.wrap(name, room, 2), ...amount],
      };
    });
  });
  const nodes = [...sources, ...targets];
  const [sourceOf, targetOf] = [sources, targets].map(
    (side) => new Map(side.flatMap((node) => node.own.map((row) => [row, node]))),
  );
  const data = rows.indices.map((row) => ({
    from: sourceOf.get(row)?.key ?? '',
    to: targetOf.get(row)?.key ?? '',
    flow: Math.abs(valueOf(row)),
  }));

  const signed = rows.indices.some((row) => valueOf(row) < 0);
  const colourOf = ({ dataIndex }: { dataIndex?: number }): string => {
    const row = rows.indices[dataIndex ?? 0];
    if (signed) return valueOf(row) < 0 ? theme.negative : theme.positive;
    return seriesColour(theme, (sources.length > 1 ? sourceOf : targetOf).get(row)?.place ?? 0);
  };
  const labelHeight = LINE_HEIGHT * Math.max(...nodes.map(({ lines }) => lines.length));
  const most = Math.max(sources.length, targets.length);
  const ribbons = clamp(10 * most, 220, 600);
  const gap = Math.min(labelHeight + 4, (TALLEST - ribbons) / most);
  const gaps = gap * (most - 1);
  const height = ribbons + gaps + labelHeight;
  const margin = (side: typeof nodes): number => ruler.widest(side.flatMap(({ lines }) => lines)) + 12;
  const { label } = rows.column(figure.value);

  showChart<'sankey', Datum>(scene, {
    title: figure.title,
    height,
    interval: rows.intervalLabel(figure),
    keys: signed
      ? [
          { label: `${label}: above zero`, shape: 'box', colour: theme.positive },
          { label: 'Below zero: flows the other way', shape: 'box', colour: theme.negative },
        ]
      : [{ label: `Width: ${label}`, shape: 'box', colour: faded(theme.muted, 0.5) }],
    stops: rows.indices.map((row, index) => ({
      points: [{ datasetIndex: 0, index }],
      tip: () => ({
        title: `${rows.text(figure.from, row)} → ${rows.text(figure.to, row)}`,
        lines: [tipLine(rows, figure.value, row, figure)],
      }),
    })),
    config: {
      type: 'sankey',
      data: {
        datasets: [
          {
            data,
            parsing: { from: 'from', to: 'to', flow: 'flow' },
            labels: Object.fromEntries(nodes.map(({ key, lines }) => [key, lines.join('\n')])),
            priority: Object.fromEntries(nodes.map(({ key, place }) => [key, place])),
            colorFrom: colourOf,
            colorTo: theme.muted,
            colorMode: 'from',
            alpha: 0.55,
            borderWidth: 0,
            nodeWidth: NODE_WIDTH,
            // The plug-in adds its padding and then squeezes all to fit, so the padding is asked for before that squeeze.
            nodePadding: (gap * (gaps + ribbons)) / ribbons,
            nodePaddingMode: 'even',
            nodeLabels: { color: theme.ink, position: ({ key }) => (key.startsWith('from') ? 'left' : 'right') },
          },
        ],
      },
      options: {
        layout: {
          padding: {
            left: margin(sources),
            right: margin(targets) + NODE_WIDTH,
            top: labelHeight / 2,
            bottom: labelHeight / 2,
          },
        },
      },
    },
  });
}
