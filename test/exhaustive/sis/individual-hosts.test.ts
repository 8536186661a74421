import { expect, test } from "vitest";
import { analyze } from "../../../shared/index.ts";
import { range, seeded } from "../../sis/shapes.ts";

// These follow single hosts by the rules of the story, and use none of the model's matrices.

const IDS = ["a", "b", "c"];
const [STEP, SETTLING, STEPS] = [0.1, 1000, 3000];
/** Chance and the finite step move the mean by up to about half of this. */
const AGREEMENT = 0.012;

/** The infected share that each step returns, averaged once it has settled. */
function meanLevel(advance: () => number): number {
  const levels = range(STEPS).map(advance);
  return levels.slice(SETTLING).reduce((sum, level) => sum + level, 0) / (STEPS - SETTLING);
}

test("visitors who meet whoever is at the same place settle at the model's level", async () => {
  const random = seeded(1);
  const [population, transmission, curingRate] = [[900, 2400, 1500], [0.7, 0.1, 0.25], 0.25];
  const timeShares = [
    [0.6, 0.3, 0.1],
    [0.25, 0.75, 0],
    [0.05, 0.15, 0.8],
  ];
  const hosts = population.flatMap((count, home) =>
    range(count).map(() => ({ home, place: home, isInfected: random() < 0.3 })),
  );
  const simulated = meanLevel(() => {
    const crowds = IDS.map(() => []);
    for (const host of hosts) {
      const [draw, shares] = [random(), timeShares[host.home]];
      host.place = draw < shares[0] ? 0 : draw < shares[0] + shares[1] ? 1 : 2;
      crowds[host.place].push(host.isInfected);
    }
    for (const host of hosts) {
      const crowd = crowds[host.place];
      if (host.isInfected) host.isInfected = random() > curingRate * STEP;
      else if (random() < transmission[host.place] * STEP) host.isInfected = crowd[Math.floor(random() * crowd.length)];
    }
    return hosts.filter(({ isInfected }) => isInfected).length / hosts.length;
  });

  const nodes = IDS.map((id, i) => ({ id, curingRate, population: population[i], transmission: transmission[i] }));
  const levelOf = async (matrix, settings) =>
    (await analyze({ matrix, ids: IDS, nodes }, settings)).result.baseline.endemicMean;
  const trips = timeShares.map((shares, i) => shares.map((share, j) => (i === j ? 0 : 2 * share * population[i])));
  const ofTrips = { awayShare: 0.5, direction: "directed" };
  expect(Math.abs((await levelOf(timeShares, { weights: "time-shares" })) - simulated)).toBeLessThan(AGREEMENT);
  expect(Math.abs((await levelOf(trips, { ...ofTrips, weights: "visits" })) - simulated)).toBeLessThan(AGREEMENT);
  // The simulation is sharp enough to tell another model from this one.
  expect(Math.abs((await levelOf(trips, { ...ofTrips, weights: "commuters" })) - simulated)).toBeGreaterThan(
    2 * AGREEMENT,
  );
});

test("patients who carry their infection from bed to bed settle at the model's level", async () => {
  const random = seeded(2);
  const [beds, transmission, stay, curingRate] = [[2000, 1200, 1600], [0.2, 0.4, 0.05], [5, 10, 8], 0.05];
  const perDay = [
    [0, 60, 30],
    [50, 0, 40],
    [70, 10, 0],
  ];
  const wards = beds.map((count) => range(count).map(() => random() < 0.3));
  const anyBed = (ward) => Math.floor(random() * beds[ward]);
  const simulated = meanLevel(() => {
    const before = wards.map((ward) => ward.slice());
    for (const [i, ward] of wards.entries()) {
      for (const bed of range(beds[i])) {
        if (random() < STEP / stay[i]) {
          // The bed is taken by a transfer, as often as the records say, and otherwise by someone uninfected.
          let draw = (random() * beds[i]) / stay[i];
          const from = perDay.findIndex((row) => {
            draw -= row[i];
            return draw < 0;
          });
          ward[bed] = from >= 0 && before[from][anyBed(from)];
        } else if (ward[bed]) ward[bed] = random() > curingRate * STEP;
        else if (random() < transmission[i] * STEP) ward[bed] = before[i][anyBed(i)];
      }
    }
    return wards.flat().filter(Boolean).length / wards.flat().length;
  });

  const nodes = IDS.map((id, i) => ({
    id,
    curingRate,
    population: beds[i],
    transmission: transmission[i],
    stay: stay[i],
  }));
  const matrix = perDay.map((row) => row.map((count) => 365 * count));
  const errorOf = async (settings) => {
    const { result } = await analyze(
      { matrix, ids: IDS, nodes },
      { weights: "transfers", countedOver: 365, ...settings },
    );
    return Math.abs(result.baseline.endemicMean - simulated);
  };
  expect(simulated).toBeGreaterThan(0.2);
  expect(await errorOf({})).toBeLessThan(AGREEMENT);
  // The simulation is sharp enough to tell which way the transfers run.
  expect(await errorOf({ transpose: true })).toBeGreaterThan(AGREEMENT);
});
