import iconv from 'iconv-lite';

/** Simulated weekly sales, as Excel saves them in Poland. */
export function polishSales(): Buffer {
  const rows = Array.from({ length: 120 }, (_, row) => {
    const price = (3 + ((row * row * 7) % 53) / 50).toFixed(2).replace('.', ',');
    return `${1 + (row >> 1)};${['Żywiec', 'Plzeň'][row % 2]};${900 + ((row * row * 31) % 211)};${price} zł`;
  });
  return iconv.encode(['week;category;sales;price', ...rows].join('\r\n'), 'windows-1250');
}
