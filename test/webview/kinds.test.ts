import assert from 'node:assert/strict';
import { decodeResult } from '../../src/report/archive';
import { forPanel } from '../../src/report/for-panel';
import { savedResults } from '../fixtures/results';
import { barriers } from './accessibility';
import { usePanel } from './panel';

describe("each kind's saved result, in a narrow panel", () => {
  const panel = usePanel();

  for (const { name, archive } of savedResults(1)) {
    it(`draws every tab with nothing clipped, and passes the accessibility check: ${name}`, async () => {
      const { page } = panel;
      await panel.open(forPanel(decodeResult(archive)), 420);
      for (const tab of await page.getByRole('tab').all()) {
        await tab.click();
        await panel.settle();
        const clipped = (await panel.written()).filter((written) => written?.clipped).map(({ text }) => text);
        const overflow = await page.evaluate('document.documentElement.scrollWidth > innerWidth');
        assert.deepEqual(
          [clipped, await panel.texts('[role=alert]'), overflow],
          [[], [], false],
          await tab.innerText(),
        );
      }
      // All tabs at once, since the check is slow.
      await page.evaluate('document.querySelectorAll("[role=tabpanel]").forEach((one) => (one.hidden = false))');
      assert.deepEqual(await barriers(page), []);
    });
  }
});
