// What the screenshots share.
import { until } from './until';
import type { Workbench } from './workbench';

export const THEMES: Record<string, string> = {
  light: 'Light Modern',
  dark: 'Dark Modern',
  contrast: 'Default High Contrast',
};

/** Waits until two pictures in a row are the same, since charts redraw after a change of size. */
export async function settle({ page }: Workbench) {
  let last = Buffer.alloc(0);
  await until('the picture to settle', async () => {
    await page.waitForTimeout(300);
    const before = last;
    last = await page.screenshot();
    return last.equals(before);
  });
}

/** Sizes the window so that the panel has this width, and this height or else all that it needs. */
export async function fitPanel(workbench: Workbench, width: number, height?: number) {
  const { page, panel, panelFrame } = workbench;
  const content = panel.locator('#app, [role=tabpanel]:visible').last();
  // The second pass measures the height at the new width.
  for (let pass = 0; pass < 2; pass++) {
    const [window, box] = [page.viewportSize()!, (await panelFrame.boundingBox())!];
    const wanted = height ?? (await content.evaluate((end) => end.getBoundingClientRect().bottom + scrollY + 24));
    await page.setViewportSize({
      width: Math.round(window.width + width - box.width),
      height: Math.round(window.height + wanted - box.height),
    });
    await settle(workbench);
  }
}
