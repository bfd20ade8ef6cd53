import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Browser, Page } from "playwright-core";

const WIDE = { width: 1000, height: 900 };
const NARROW = { width: 380, height: 800 };

/** Points at the highest dot of the first plot, and returns that dot's name and what then shows. */
async function hover(page: Page): Promise<{ name: string; shown: string | null }> {
  const { name, x, y } = await page.evaluate(() => {
    const dots = [...(document.querySelector("svg")?.querySelectorAll("circle") ?? [])];
    const highest = dots.reduce((best, dot) => (dot.cy.baseVal.value < best.cy.baseVal.value ? dot : best));
    highest.scrollIntoView({ block: "nearest" });
    const box = highest.getBoundingClientRect();
    return { name: highest.dataset.name ?? "", x: box.x + box.width / 2, y: box.y + box.height / 2 };
  });
  await page.mouse.move(x, y);
  const tip = page.getByRole("tooltip");
  return { name, shown: (await tip.isVisible()) ? await tip.textContent() : null };
}

export interface Inspection {
  readonly faults: string[];
  readonly heading: string | null;
  readonly hovered: string | null;
}

/** Opens a report from disk. With `pictures`, also saves it there wide, narrow and as printed. */
export async function inspect(
  browser: Browser,
  file: string,
  name: string,
  pictures?: string,
): Promise<Inspection> {
  const faults: string[] = [];
  const address = pathToFileURL(file).href;
  const page = await browser.newPage({ viewport: WIDE, offline: true });
  page.on("console", (message) => faults.push(`console ${message.type()}: ${message.text()}`));
  page.on("pageerror", (error) => faults.push(`script error: ${error.message}`));
  page.on("request", (request) => request.url() !== address && faults.push(`requested ${request.url()}`));
  await page.goto(address);

  const scripts = await page.locator("script").count();
  if (scripts !== 1) faults.push(`${scripts} scripts instead of the report's one`);
  const { name: expected, shown } = await hover(page);
  if (!shown || shown !== expected) faults.push(`pointing at "${expected}" showed ${JSON.stringify(shown)}`);
  if (pictures) await page.screenshot({ path: join(pictures, `${name}.png`), fullPage: true });

  await page.mouse.move(0, 0);
  await page.setViewportSize(NARROW);
  const width = await page.evaluate(() => document.documentElement.scrollWidth);
  if (width > NARROW.width) faults.push(`${width} pixels wide in a window of ${NARROW.width}`);
  if (pictures) {
    await page.screenshot({ path: join(pictures, `${name}-narrow.png`), fullPage: true });
    await page.pdf({ path: join(pictures, `${name}.pdf`), format: "A4" });
  }
  const heading = await page.locator("h1").textContent();
  await page.close();
  return { faults, heading, hovered: shown };
}
