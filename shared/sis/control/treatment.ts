import { ConvergenceError } from "../../numerics/convergence-error.ts";
import { failed, OVERFLOW } from "../../numerics/failure.ts";
import { largest, newVector } from "../../numerics/vector.ts";
import type { AnalysisOptions, Notice } from "../analysis.ts";
import { type Spectrum, THRESHOLD_WIDTH } from "../model/spectrum.ts";
import { type Certificate, certify } from "./certificate.ts";
import { cheapestPlan } from "./plan/cheapest-plan.ts";
import { rankSingleInputs, type SingleInput } from "./single/single-input.ts";
import { unstableComponentOf } from "./unstable-component.ts";

/** A node's least budget, and the one to recommend. They differ by the margin, except at the threshold. */
export interface Dose extends SingleInput {
  readonly budget: number;
}

export interface Doses {
  readonly minimumBudget: Float64Array;
  readonly budget: Float64Array;
}

export interface Certified {
  readonly budget: Float64Array;
  readonly certificate: Certificate;
}

/** At the threshold all budgets are zero, so nodes are compared as if their rates were worse by these shares. */
const THRESHOLD_PERTURBATIONS = [1e-6, 4 * THRESHOLD_WIDTH];
const RESCUE_PERTURBATIONS = [1e-9, 1e-7, 1e-5];

/** Chooses treatments for a whole network from those of its outbreaks. Nodes have their permuted numbers. */
export class Treatment {
  /** The components that need treatment. */
  readonly outbreaks: number[] = [];
  readonly notices: Notice[] = [];
  #hasOverflowed = false;
  readonly #atThreshold = new Set<number>();
  readonly #spectrum: Spectrum;
  readonly #options: AnalysisOptions;
  /** Stands in for the rate of a node that has none at all. */
  readonly #typicalRate: number;

  constructor(spectrum: Spectrum, options: AnalysisOptions) {
    this.#spectrum = spectrum;
    this.#options = options;
    this.#typicalRate = largest(spectrum.network.curingRate) || 1;
    for (let component = 0; component < spectrum.componentCount; component++) {
      const stability = spectrum.stability(component, options.decayRate);
      if (stability !== "stable") this.outbreaks.push(component);
      if (stability === "threshold") this.#atThreshold.add(component);
    }
    if (this.#atThreshold.size === 0) return;
    this.notices.push({
      code: "at-threshold",
      message:
        `${this.#atThreshold.size === spectrum.componentCount ? "The network" : "Part of the network"} is at the threshold to within rounding. ` +
        "Its minimum budget is zero, but it needs a positive one: the recommendation adds the margin's share of the " +
        "curing rate where that does the most.",
    });
  }

  /** The cheapest nodes that work alone. With two outbreaks none does. */
  singleInputs(): Dose[] {
    const ranked = this.outbreaks.length === 1 ? this.#rank(this.outbreaks[0], this.#options.top) : [];
    if (this.#hasOverflowed) {
      const message =
        "Long one-way paths amplify the infection by more than 1e308, the largest number there is, so no single " +
        "node's budget can be stated or proved. None is ranked.";
      this.notices.push({ code: "single-node-overflow", message });
    }
    return ranked;
  }

  /** The cheapest plan over any nodes, given the best single node if there is one. */
  plan(best?: Dose): Doses {
    const { doses, isCheapest } = this.#planWith(0, best?.extras?.isCheapestPlan ? best : undefined);
    if (!isCheapest) {
      const message = "The many-node plan is safe, but it may not be the cheapest: its search did not converge.";
      this.notices.push({ code: "plan-not-proven-cheapest", message });
    }
    return doses;
  }

  /** The budgets to recommend for one node, a plan or no treatment at all, with their proof. */
  certify(choice: Dose | Doses | undefined): Certified {
    if (!choice) return this.#firstCertified([0], () => newVector(this.#spectrum.network.links.size));
    return "node" in choice ? this.#certifySingle(choice) : this.#certifyPlan(choice);
  }

  #certifySingle({ node, budget, minimumBudget, extras }: Dose): Certified {
    const { links, directed } = this.#spectrum.network;
    // On a directed network the certificate's spread also measures amplification, which the guess would overstate.
    const guess = !directed && this.outbreaks[0] === 0 ? extras?.certificateFor(budget - minimumBudget) : undefined;
    const budgetFor = (factor: number): Float64Array => newVector(links.size).fill(factor * budget, node, node + 1);
    return this.#firstCertified([1, 1.001, 1.1, 10], budgetFor, guess);
  }

  #certifyPlan(plan: Doses): Certified {
    return this.#firstCertified(
      [0, ...RESCUE_PERTURBATIONS],
      (perturbation) => (perturbation === 0 ? plan : this.#planWith(perturbation).doses).budget,
    );
  }

  /** Tries ever larger budgets, as a margin can be too thin to tell from rounding. */
  #firstCertified(
    efforts: readonly number[],
    budgetFor: (effort: number) => Float64Array,
    guess?: Float64Array,
  ): Certified {
    for (const effort of efforts) {
      const budget = budgetFor(effort);
      const certificate = certify(this.#spectrum, { budget, decayRate: this.#options.decayRate, guess });
      if (!certificate) continue;
      if (effort !== efforts[0]) {
        const message =
          "The margin alone was too thin to prove stability beyond rounding, so the recommendation is larger.";
        this.notices.push({ code: "margin-raised", message });
      }
      if (certificate.isPerComponent) {
        const message =
          "One-way paths amplify the infection by more than 1e308, so the certificate holds within each strongly " +
          "connected component and leaves out the links between them. That proves stability all the same.";
        this.notices.push({ code: "certificate-per-component", message });
      }
      return { budget, certificate };
    }
    throw new ConvergenceError(
      'No stability certificate could be verified, so no answer is given. Raise "margin", or merge nodes along long one-way paths.',
    );
  }

  #rank(component: number, top: number): Dose[] {
    const [start] = this.#spectrum.range(component);
    for (const perturbation of this.#atThreshold.has(component) ? THRESHOLD_PERTURBATIONS : [0]) {
      const ranked = rankSingleInputs(
        unstableComponentOf(this.#spectrum, component, this.#options.decayRate, perturbation),
        top,
      );
      if (ranked === OVERFLOW) this.#hasOverflowed = true;
      if (!failed(ranked))
        return ranked.map((one) => ({ ...one, ...this.#dose(component, start + one.node, one.minimumBudget) }));
    }
    return [];
  }

  #planWith(perturbation: number, known?: Dose): { doses: Doses; isCheapest: boolean } {
    const { size } = this.#spectrum.network.links;
    const doses = { minimumBudget: newVector(size), budget: newVector(size) };
    const give = ({ node, minimumBudget, budget }: Dose): void => {
      doses.minimumBudget[node] = minimumBudget;
      doses.budget[node] = budget;
    };
    let isCheapest = true;
    for (const component of this.outbreaks) {
      const atThreshold = this.#atThreshold.has(component);
      const single = known ?? (atThreshold ? this.#rank(component, 1)[0] : undefined);
      if (single) {
        give(single);
        continue;
      }
      const shift = atThreshold ? Math.max(perturbation, THRESHOLD_PERTURBATIONS[0]) : perturbation;
      const plan = cheapestPlan(unstableComponentOf(this.#spectrum, component, this.#options.decayRate, shift));
      isCheapest &&= plan.isCheapest || atThreshold;
      const [start] = this.#spectrum.range(component);
      for (let i = 0; i < plan.budget.length; i++)
        if (plan.budget[i] > 0) give(this.#dose(component, start + i, plan.budget[i]));
    }
    return { doses, isCheapest };
  }

  #dose(component: number, node: number, need: number): Dose {
    const { curingRate, cost } = this.#spectrum.network;
    const { margin } = this.#options;
    const budget = need * (1 + margin);
    if (!this.#atThreshold.has(component)) return { node, minimumBudget: need, cost: need * cost[node], budget };
    return {
      node,
      minimumBudget: 0,
      cost: 0,
      budget: Math.max(budget, margin * (curingRate[node] || this.#typicalRate)),
    };
  }
}
