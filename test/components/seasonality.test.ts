import assert from 'node:assert/strict';
import { fourierTerms } from '../../src/components/seasonality';
import { assertClose } from '../support/close';

describe('Fourier terms', () => {
  it('stop at a wave of two periods, which has no sine', () => {
    const terms = fourierTerms(4, 6, 5);
    assert.deepEqual(
      terms.map(({ wave, harmonic }) => wave + harmonic),
      ['cos1', 'sin1', 'cos2'],
    );
    [
      [1, 0, -1, 0, 1],
      [0, 1, 0, -1, 0],
      [1, -1, 1, -1, 1],
    ].forEach((wanted, i) => assertClose(terms[i].values, wanted, 1e-15));
    assert.deepEqual(
      [fourierTerms(7, 6, 5).length, fourierTerms(52.18, 2, 5).length, fourierTerms(0, 2, 5).length],
      [6, 4, 0],
    );
  });

  it('follow a timeline with gaps', () => {
    const periods = [0, 1, 6];
    const [cosine] = fourierTerms(4, 1, 3, (perCycle, t) => (perCycle * periods[t]) / 4);
    assertClose(cosine.values, [1, 0, -1], 1e-15);
  });
});
