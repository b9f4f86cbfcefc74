export interface Point {
  readonly x: number;
  readonly y: number;
}

export function strokeBetween(
  ctx: CanvasRenderingContext2D,
  from: Point,
  to: Point,
  colour: string,
  width: number,
): void {
  ctx.save();
  ctx.strokeStyle = colour;
  ctx.lineWidth = width;
  ctx.beginPath();
  ctx.moveTo(from.x, from.y);
  ctx.lineTo(to.x, to.y);
  ctx.stroke();
  ctx.restore();
}

/** An interval, level or upright, with a cap at each end. */
export function drawWhisker(ctx: CanvasRenderingContext2D, from: Point, to: Point, colour: string, width = 1.25): void {
  const [dx, dy] = from.y === to.y ? [0, 3.5] : [3.5, 0];
  strokeBetween(ctx, from, to, colour, width);
  for (const { x, y } of [from, to])
    strokeBetween(ctx, { x: x - dx, y: y - dy }, { x: x + dx, y: y + dy }, colour, width);
}
