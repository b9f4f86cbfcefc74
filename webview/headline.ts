import { headlineWords } from '../src/report/headline';
import type { Report } from '../src/report/report';
import { type Child, html } from './dom';

export function headlineSection({ headline = [], naming }: Report): Child {
  if (headline.length === 0) return undefined;
  const figures = headline.map((figure) => {
    const { value, range } = headlineWords(figure, naming);
    return html(
      'div',
      {},
      html('dt', {}, figure.label),
      html('dd', { class: 'value' }, value),
      html('dd', { class: 'note' }, range && `90%: ${range}`, figure.note && html('div', {}, figure.note)),
    );
  });
  return html('dl', { class: 'headline' }, ...figures);
}
