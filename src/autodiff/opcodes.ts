// The instructions of arrays.as.ts, which imports this file too. Each names its operands in order, the one that it writes first.

export enum Opcode {
  /** out = a */
  Copy,
  /** out = a + b, and so on */
  Add,
  Subtract,
  Multiply,
  /** out += a·b, summed over the axes that out lacks */
  AddProduct,
  /** out[t] = a[t]·out[t − 1] + b[t], from c */
  Scan,
  /** out[row] += weight·a[column], for each entry of the sparse matrix b; and the same with its transpose */
  AddSparse,
  AddSparseTransposed,
  /** out = f(a) */
  Exp,
  Log,
  Log1p,
  Logistic,
  Sqrt,
  Reciprocal,
  IsPositive,
  /** out += a·f′(b), where c = f(b) */
  ExpReverse,
  LogReverse,
  Log1pReverse,
  LogisticReverse,
  SqrtReverse,
  ReciprocalReverse,
}

/** The opcode and the lengths of three nested loops; then, for each of four operands, its address and three strides. */
export const INSTRUCTION_LENGTH = 20;
