// Five brands, some of which are closer substitutes than others. Nothing in the file says which.
import { Random } from '../../../src/numerics/random';
import { files } from './markets';

const BRANDS = ['A', 'B', 'C', 'D', 'E'];

interface Truths {
  /** Each brand's group. */
  groups: number[];
  /** Of a group within the category, and of the category. */
  lambda?: number;
  category?: number;
  /** The spread of a trip's mood for the first group, which makes it no nested logit. */
  mood?: number;
}

export const AISLES: Record<string, Truths> = {
  'no nests': { groups: [0, 1, 2, 3, 4] },
  'a weak pair': { groups: [0, 0, 1, 2, 3], lambda: 0.75 },
  'two nests': { groups: [0, 0, 1, 1, 1], lambda: 0.5 },
  'two nests in a category': { groups: [0, 0, 1, 1, 2], lambda: 0.6, category: 0.7 },
  moods: { groups: [0, 0, 1, 1, 1], mood: 2 },
};

const total = (values: number[]) => values.reduce((a, b) => a + b, 0);

function chances(utilities: number[], { groups, lambda = 1, category = 1, mood = 0 }: Truths, outside: boolean) {
  const moods = mood ? [-1.4, -0.2, 0.2, 1.4] : [0];
  const each = moods.map((now) => {
    const appeals = utilities.map((v, j) => Math.exp((v + (groups[j] ? 0 : mood * now)) / (lambda * category)));
    const sums = groups.map((group) => total(appeals.filter((_, j) => groups[j] === group)));
    const all = total(sums.map((sum, j) => (groups.indexOf(groups[j]) === j ? sum ** lambda : 0)));
    const buying = outside ? 1 / (1 + all ** -category) : 1;
    return [...appeals.map((appeal, j) => (buying * appeal * sums[j] ** (lambda - 1)) / all), 1 - buying];
  });
  return each[0].map((_, j) => total(each.map((some) => some[j])) / moods.length);
}

/** `sources` has the true parts of A's gain from a lower price, and `afterCut` each brand's change when that is 10% lower. */
export function aisle(seed: number, { outside = false, households = 200, trips = 15, ...truths }: Truths & any) {
  const random = new Random(seed, 'aisle');
  const names = [...BRANDS, 'outside'];
  const levels = BRANDS.map(() => 2.2 + 0.3 * random.normal());
  const [present, slightly, cut] = [0, 0, 0].map(() => names.map(() => 0));
  const rows = [];
  for (let household = 1; household <= households; household++) {
    const [likes, slope] = [levels.map((level) => level + 0.4 * random.normal()), -1.6 + 0.2 * random.normal()];
    for (let trip = 1; trip <= trips; trip++) {
      const prices = BRANDS.map(() => Math.round(140 + 120 * random.uniform()) / 100);
      const features = BRANDS.map(() => Number(random.uniform() < 0.15));
      const [now, ...cheaper] = [1, 0.999, 0.9].map((factor) =>
        chances(
          likes.map((like, j) => like + slope * prices[j] * (j ? 1 : factor) + 0.6 * features[j]),
          truths as Truths,
          outside,
        ),
      );
      [now, ...cheaper].forEach((some, k) => some.forEach((chance, j) => ([present, slightly, cut][k][j] += chance)));
      let left = random.uniform();
      const bought = now.findIndex((chance) => (left -= chance) < 0);
      for (const [j, brand] of BRANDS.entries())
        rows.push({ household, trip, brand, chosen: Number(j === bought), price: prices[j], feature: features[j] });
    }
  }
  const spec = `model choice
data "d.csv" { household = household; occasion = trip; alternative = brand; chosen = chosen }
utility { terms = [price, feature]${outside ? '; outside = true' : ''} }
`;
  const sources = Object.fromEntries(
    names.map((name, j) => [name, (present[j] - slightly[j]) / (slightly[0] - present[0])]),
  );
  const afterCut = Object.fromEntries(names.map((name, j) => [name, cut[j] / present[j] - 1]));
  return { spec, files: files(rows), sources, afterCut };
}
