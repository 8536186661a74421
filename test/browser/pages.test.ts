import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Browser, chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { renderIndexPage } from "../../shared/output/index-page/index-page.ts";
import { entry, fileText, HOSTILE_IDS, indexOf, LARGE_SCENARIOS, SCENARIOS } from "../output/scenarios.ts";

// Set SCREENSHOTS to a folder to keep a picture of every page in every view.

const VIEWS = {
  desktop: { width: 1280, media: "screen" },
  phone: { width: 360, media: "screen" },
  print: { width: 688, media: "print" },
};

let browser: Browser;
let folder: string;

function findChromium() {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const onPath = names.flatMap((name) => process.env.PATH.split(delimiter).map((place) => join(place, name)));
  const found = process.env.CHROMIUM ?? onPath.find(existsSync);
  if (!found) throw new Error("These tests need Chromium: put it on PATH, or set CHROMIUM to its executable.");
  return found;
}

beforeAll(async () => {
  folder = mkdtempSync(join(tmpdir(), "sis-pages-"));
  const args = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
  ];
  browser = await chromium.launch({ executablePath: findChromium(), args });
});

afterAll(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true });
});

function save(path, content) {
  mkdirSync(dirname(join(folder, path)), { recursive: true });
  writeFileSync(join(folder, path), content);
  return pathToFileURL(join(folder, path)).href;
}

/** The page's own policy is lifted, so that escaping alone has to hold. */
async function open(url, options = {}) {
  const page = await browser.newPage({ offline: true, bypassCSP: true, ...options });
  const events = [];
  page.on("request", (request) => request.isNavigationRequest() || events.push(request.url()));
  page.on("console", (message) => events.push(message.text()));
  page.on("dialog", (dialog) => events.push("dialog") && dialog.dismiss());
  await page.goto(url);
  return { page, events };
}

/** Runs in the page. */
function layoutFaults() {
  const faults = [];
  if (document.documentElement.scrollWidth > innerWidth) faults.push("the page scrolls sideways");
  for (const card of document.querySelectorAll(".card")) {
    if (card.scrollWidth > card.clientWidth + 1) faults.push(`a card overflows: ${card.textContent.slice(0, 40)}`);
  }
  for (const chart of document.querySelectorAll("figure > svg")) {
    const frame = chart.getBoundingClientRect();
    const isOutside = (box) =>
      box.left < frame.left - 1 ||
      box.right > frame.right + 1 ||
      box.top < frame.top - 1 ||
      box.bottom > frame.bottom + 1;
    for (const shape of chart.querySelectorAll("text, circle, rect, path")) {
      if (isOutside(shape.getBoundingClientRect())) faults.push(`cut off: ${shape.outerHTML.slice(0, 120)}`);
    }
    const texts = [...chart.querySelectorAll("text")].map((text) => [text.textContent, text.getBoundingClientRect()]);
    texts.forEach(([text, a], k) => {
      if (a.height < 10) faults.push(`too small: ${text}`);
      for (const [other, b] of texts.slice(0, k)) {
        const across = Math.min(a.right, b.right) - Math.max(a.left, b.left);
        const down = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
        if (across > 1 && down > 0.25 * a.height) faults.push(`overlap: ${text} and ${other}`);
      }
    });
  }
  return faults;
}

async function expectSound(name, url) {
  const { page, events } = await open(url);
  for (const [view, { width, media }] of Object.entries(VIEWS)) {
    await page.setViewportSize({ width, height: 800 });
    await page.emulateMedia({ media });
    if (process.env.SCREENSHOTS)
      await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}-${view}.png`), fullPage: true });
    expect(await page.evaluate(layoutFaults), view).toEqual([]);
  }
  expect(await page.locator("script, img, link, iframe, [onerror], a:not([href^='./'], [href^='#'])").count()).toBe(0);
  expect(events).toEqual([]);
  await page.close();
}

const REPORTS = { ...SCENARIOS, ...LARGE_SCENARIOS };
const report = async (name) => save(`${name}.html`, fileText(await REPORTS[name](), "report.html"));

describe("the report", () => {
  it.each(Object.keys(REPORTS))("of %s fetches and runs nothing, and nothing overlaps in any view", async (name) => {
    await expectSound(name, await report(name));
  });

  it("is complete and styled without JavaScript, under its own policy", async () => {
    const { page, events } = await open(await report("paper"), { javaScriptEnabled: false, bypassCSP: false });
    expect(await page.locator("h1").innerText()).toBe("Treat New York City (node 5)");
    expect(await page.getByRole("img").count()).toBe(4);
    expect(await page.locator("h2").allInnerTexts()).toEqual([
      "One node, or several?",
      "How the files were read",
      "Notices",
      "Limits of the model",
    ]);
    const [left, right] = await Promise.all([0, 1].map((k) => page.locator("figure").nth(k).boundingBox()));
    expect(left.y).toBe(right.y);
    expect(await page.locator(".nodes title").count()).toBe(9);
    expect(await page.locator(".nodes .ring + circle title").allTextContents()).toEqual(["New York City: 10.4%"]);
    expect(events).toEqual([]);
  });

  it("shows markup in an id as text", async () => {
    const { page } = await open(await report("hostile-ids"));
    expect(await page.locator("h1").innerText()).toBe("Treat node <img src=x onerror=alert(1)>");
  });
});

describe("the index page", () => {
  const odd = "a b+c%20#?é/<img src=x onerror=alert(1)>";
  const week = (k) => ({
    r0: 1.4 - k / 90,
    minimumBudget: Math.max(0, 36 - k) * 1e-9,
    headroom: k < 8 ? null : k / 300,
    verdict: k < 8 ? "insufficient" : k < 20 ? "multi-node" : k < 36 ? "single-node" : "stable",
  });
  const index = indexOf(
    [
      entry("."),
      entry(odd, { summary: HOSTILE_IDS.join(" ") }),
      entry("javascript:alert(1)"),
      entry("new", null, { status: "waiting", missing: ["curing"] }),
      entry(`long/${"W".repeat(200)}`),
      entry("long/broken", {}, { status: "failed", error: { message: HOSTILE_IDS.join(" ") } }),
      entry("long/queued", null, { status: "pending", updatedAt: null }),
      ...Array.from({ length: 52 }, (_, k) => entry(`feed/week-${k + 1}`, week(k))),
    ],
    ["inputs/../<script>alert(1)</script>"],
  );

  it("fetches and runs nothing, and nothing overlaps in any view", async () => {
    await expectSound("index", save("results/index.html", renderIndexPage(index)));
    await expectSound("empty-index", save("results/empty.html", renderIndexPage(indexOf([]))));
  });

  it("lists every dataset, and its links reach the reports whatever the names", async () => {
    save(`results/${odd}/0123/report.html`, "<h1>Found</h1>");
    const { page } = await open(save("results/index.html", renderIndexPage(index)), { javaScriptEnabled: false });
    expect(await page.locator("tbody tr").count()).toBe(index.datasets.length);
    await page.locator("tr", { hasText: odd }).getByRole("link").click();
    expect(await page.locator("h1").innerText()).toBe("Found");
  });
});
