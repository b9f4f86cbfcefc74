// Tests whose data are in ../shared, with the paths from there.
const [GEOLIFT, CELLS, SALES, GROUPS, TOBACCO] = [
  'geolift-test',
  'geolift-cells',
  'matched-sales',
  'matched-groups',
  'proposition-99',
].map((name) => `data/experiment/${name}.csv`);
const BRAND = 'cases/regional-brand/brand.csv';
const APRIL = 'periods = "2021-04-01".."2021-04-15"';

const specOf = (files: string[], data: string, blocks: string) => ({
  files,
  spec: `model experiment\ndata "${files[0]}" { ${data} }\n${blocks}`,
});

export const PUBLIC_TESTS = {
  geolift: specOf(
    [GEOLIFT],
    'period = date; region = location; sales = Y',
    `test { regions = ["chicago", "portland"]; ${APRIL} }`,
  ),
  cells: specOf(
    [CELLS],
    'period = date; region = location; sales = Y',
    `test "1" { regions = ["chicago", "cincinnati"]; ${APRIL} }\ntest "2" { regions = ["honolulu", "indianapolis"]; ${APRIL} }`,
  ),
  matched: specOf(
    [SALES, GROUPS],
    'period = date; region = geo; sales = sales; spend = cost; group = `geo.group`',
    `join "${GROUPS}" { on = geo }\ntest { group = 2; periods = "2015-02-16".."2015-03-15" }`,
  ),
  tobacco: specOf(
    [TOBACCO],
    'period = Year; region = State; sales = PacksPerCapita',
    'test { regions = "California"; periods = 1989..2000 }',
  ),
  brand: specOf(
    [BRAND],
    'period = week; region = region; sales = revenue; spend = search_spend; group = test_region',
    'test { group = 1; periods = "2024-04-22".."2024-06-10" }',
  ),
};
