export {
  add,
  divide,
  exp,
  expand,
  isPositive,
  log,
  log1p,
  logistic,
  multiply,
  reciprocal,
  sqrt,
  square,
  subtract,
} from './elementwise';
export { linearPredictor, selectColumns, slice, transpose } from './rearrange';
export { recurrence } from './recurrence';
export { dot, sum } from './reduce';
export { Tape } from './tape';
export {
  commonShape,
  constant,
  type Operand,
  operation,
  series,
  type Shape,
  type Tensor,
  tensorOf,
  variable,
  zeros,
} from './tensor';
