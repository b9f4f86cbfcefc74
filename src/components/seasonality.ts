// A season as a Fourier series.

export interface FourierTerm {
  readonly harmonic: number;
  readonly wave: 'cos' | 'sin';
  readonly values: Float64Array;
}

/**
 * A cosine and a sine for each harmonic of a cycle, over `length` periods. Harmonics shorter than two periods are left
 * out, and so is the sine at exactly two, which is zero. For a timeline with gaps, `angleAt` gives the angle at place t
 * of a harmonic that turns by `perCycle` radians in a cycle.
 */
export function fourierTerms(
  cycle: number,
  harmonics: number,
  length: number,
  angleAt = (perCycle: number, t: number): number => (perCycle * t) / cycle,
): FourierTerm[] {
  const terms: FourierTerm[] = [];
  for (let harmonic = 1; harmonic <= Math.min(harmonics, cycle / 2); harmonic++) {
    const angles = new Float64Array(length).map((_, t) => angleAt(2 * Math.PI * harmonic, t));
    terms.push({ harmonic, wave: 'cos', values: angles.map(Math.cos) });
    if (2 * harmonic < cycle) terms.push({ harmonic, wave: 'sin', values: angles.map(Math.sin) });
  }
  return terms;
}
