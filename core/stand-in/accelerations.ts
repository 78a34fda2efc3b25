// A structure's route for outputs that are accelerations: that of the velocities, with the derivative taken last.
import type { SecondOrder } from '../models/model.ts';
import { differentiatedAt, withAccelerations } from '../models/structure/accelerations.ts';
import type { Approximation, Route } from './types.ts';

export function differentiatedRoute(model: SecondOrder, route: Route): Route {
  if (!model.Ca) return route;
  const undifferentiated = new WeakMap<Approximation, Approximation>();
  return {
    name: route.name,
    isDear: route.isDear,
    isUndamped: route.isUndamped,
    get isFull() {
      return route.isFull;
    },
    approximate() {
      const velocities = route.approximate();
      const small = withAccelerations(model, velocities.model() as SecondOrder);
      const approximation: Approximation = {
        ...velocities,
        response: (omega) => velocities.response(omega).map((G, k) => differentiatedAt(model, G, omega[k])),
        doubt:
          velocities.doubt &&
          ((omega) => velocities.doubt!(omega).map((doubt, k) => doubt * Math.max(1, omega[k]))),
        model: () => small,
      };
      undifferentiated.set(approximation, velocities);
      return approximation;
    },
    grow: (places, latest) => route.grow(places, undifferentiated.get(latest)!),
    stability: (latest, hasConverged) => route.stability(undifferentiated.get(latest)!, hasConverged),
    solveCheaply(omega) {
      const G = route.solveCheaply?.(omega);
      return G && differentiatedAt(model, G, omega);
    },
    release: () => route.release?.(),
  };
}
