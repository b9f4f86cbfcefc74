// A figure as a PNG, with its title and legend. Those are HTML, so the whole is drawn through an SVG image.
import { Chart } from 'chart.js';
import { html } from './dom';
import { Ruler } from './figures/text';
import { readTheme } from './theme';

const SCALE = 2;
const MARGIN = 16;
const LEFT_OUT = '.tools, .table, .tooltip';

/** A control means nothing in a picture, but what it is set to does. */
function choiceIn(field: Element): string {
  const chosen = field.querySelector('[aria-checked=true], [aria-selected=true], output');
  return `${field.firstElementChild?.textContent}: ${chosen?.textContent}`;
}

/** A chart is drawn for the screen's pixels, which may be too few for the picture's. */
function sharpImage(canvas: HTMLCanvasElement): string {
  const chart = Chart.getChart(canvas);
  if (!chart || chart.currentDevicePixelRatio >= SCALE) return canvas.toDataURL();
  const { width, height, currentDevicePixelRatio: own } = chart;
  const drawAt = (ratio: number): void => {
    chart.options.devicePixelRatio = ratio;
    chart.resize(width, height);
  };
  drawAt(SCALE);
  const image = canvas.toDataURL();
  drawAt(own);
  return image;
}

/** An image sees no style sheet and no canvas, so each element gets its own copy of both. */
function frozen(node: Node): Node {
  if (!(node instanceof HTMLElement || node instanceof SVGElement)) return node.cloneNode();
  if (node.matches(LEFT_OUT)) return document.createTextNode('');
  if (node.matches('.field')) return html('span', {}, choiceIn(node));
  let copy: HTMLElement | SVGElement;
  if (node instanceof HTMLCanvasElement) copy = html('img', { src: sharpImage(node) });
  else {
    copy = document.createElementNS(node.namespaceURI, node.localName) as HTMLElement;
    for (const { name, value } of node.attributes) if (name !== 'style') copy.setAttribute(name, value);
    copy.append(...Array.from(node.childNodes, frozen));
  }
  const style = getComputedStyle(node);
  for (const name of style) if (KEPT.test(name)) copy.style.setProperty(name, style.getPropertyValue(name));
  // Widths come rounded, and a hair too little would wrap a legend's last word.
  if (style.flexWrap === 'wrap') copy.style.width = `calc(${style.width} + 2px)`;
  if (style.overflowX === 'auto') copy.style.overflow = 'visible';
  return copy;
}

/** Copying all 400 properties of every arrow would take seconds. */
const KEPT =
  /^(?:display|position|top|left|right|bottom|(?:min-|max-)?(?:width|height)|box-sizing|(?:margin|padding)-(?:top|right|bottom|left)|border-(?:top|right|bottom|left)-.*|flex.*|grid-template-columns|(?:row|column)-gap|align-.*|justify-.*|color|background-(?:color|image)|font-(?:family|size|weight|style)|line-height|text-(?:align|anchor|overflow|wrap-mode)|overflow-[xy]|opacity|visibility|fill.*|stroke.*|paint-order|dominant-baseline|list-style-type|clip-path)$/;

/** `origin` is written at its foot, so that the picture of one group cannot pass for another's. */
export async function snapshot(figure: HTMLElement, origin: string): Promise<Blob> {
  const hidden = figure.querySelector(':scope > div > .table')?.getBoundingClientRect().height ?? 0;
  const overflow = Math.max(
    0,
    ...Array.from(figure.querySelectorAll('.picture *'), (part) => part.scrollWidth - figure.clientWidth),
  );
  const [width, height] = [
    figure.offsetWidth + overflow + 2 * MARGIN,
    Math.ceil(figure.offsetHeight - hidden) + 3 * MARGIN,
  ];
  const copy = frozen(figure) as HTMLElement;
  copy.style.margin = `${MARGIN}px`;
  // A label may hold characters that XML forbids.
  const markup = new XMLSerializer().serializeToString(copy).replace(/[^\P{Cc}\n\t]/gu, ' ');
  const source = `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}"><foreignObject width="100%" height="100%">${markup}</foreignObject></svg>`;
  const image = html('img', { src: `data:image/svg+xml;charset=utf-8,${encodeURIComponent(source)}` });
  await image.decode();

  const canvas = html('canvas', { width: SCALE * width, height: SCALE * height });
  const pen = canvas.getContext('2d');
  if (!pen) throw new Error('there is no room for the picture');
  pen.fillStyle = getComputedStyle(document.body).backgroundColor;
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.drawImage(image, 0, 0, canvas.width, canvas.height);
  const ruler = new Ruler(getComputedStyle(figure).fontFamily, 11);
  pen.scale(SCALE, SCALE);
  Object.assign(pen, { font: ruler.font, fillStyle: readTheme(figure).muted });
  pen.fillText(ruler.shorten(origin, width - 2 * MARGIN), MARGIN, height - MARGIN / 2 - 2);
  return new Promise((resolve, reject) =>
    canvas.toBlob((blob) => (blob ? resolve(blob) : reject(new Error('the picture is too large')))),
  );
}
