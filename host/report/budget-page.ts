import type { Plan } from "../sim/plan.js";
import type { BudgetLine, BudgetResult } from "../study/budget.js";
import { figureTitle, formatFigure } from "../study/figures.js";
import { SHARE, counted, formatQuantity } from "../units.js";
import { type Markup, markup } from "./html.js";
import { renderPage } from "./page.js";
import { badge, meter, note, section } from "./parts.js";
import { describePlan, runSections, titleOf, violationBadge } from "./run-page.js";

/** The page of `budget`: each limit with its margin, above the page of its runs. */
export function budgetPage(plan: Plan, { lines, simulation }: BudgetResult, args: string[]): string {
  const breaches = lines.filter(({ ok }) => !ok).length;
  const limits = counted(lines.length, "limit");
  const verdict =
    breaches === 0 ? badge("good", `Within ${limits}`) : badge("bad", `${breaches} of ${limits} breached`);
  const over = plan.scenario.budget?.over === "mean" ? "mean" : "worst";
  const basis = simulation.runs > 1 && ` Each figure is the ${over} of ${counted(simulation.runs, "run")}.`;
  return renderPage({
    kind: "budget",
    title: titleOf(plan),
    summary: markup`<p>${describePlan(plan)}</p><p>${verdict} ${violationBadge(simulation)}</p>`,
    body: [
      section("Limits", lines.map(limitMeter), note("A full bar has no margin left.", basis)),
      runSections(plan, simulation, args),
    ],
  });
}

function limitMeter({ name, figure, bound, limit, measured, margin, ok }: BudgetLine): Markup {
  const usedShare = measured === limit ? 1 : bound === "max" ? measured / limit : limit / measured;
  const wanted = `${bound === "max" ? "at most" : "at least"} ${formatFigure(figure, limit)}`;
  const room = formatQuantity(Math.abs(margin), SHARE);
  const verdict = ok ? badge("good", `${room} margin`) : badge("bad", `${room} ${bound === "max" ? "over" : "short"}`);
  return meter(
    name === "ram" ? "RAM" : figureTitle(name),
    usedShare,
    markup`<b>${formatFigure(figure, measured)}</b>, ${wanted} ${verdict}`,
    !ok,
  );
}
