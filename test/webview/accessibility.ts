import { source } from 'axe-core';
import type { Frame, Page } from 'playwright-core';

/** What axe finds against WCAG 2.1 AA in the result on a page, one line for each element at fault. */
export async function barriers(page: Page | Frame): Promise<string[]> {
  await page.evaluate(`window.axe || (() => { ${source} })()`);
  const options = {
    runOnly: ['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa'],
    preload: false,
    resultTypes: ['violations'],
  };
  const { violations } = await page.evaluate<any>(`axe.run('#app', ${JSON.stringify(options)})`);
  return violations.flatMap(({ id, nodes }) =>
    nodes.map(({ html, failureSummary }) => `${id}: ${html.slice(0, 120)} ${failureSummary}`),
  );
}
