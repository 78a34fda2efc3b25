// A structure's route for outputs that are accelerations: that of the velocities, with the derivative taken last.
import type { SecondOrder } from '../models/model.ts';
import { differentiatedAt, withAccelerations } from '../models/structure/accelerations.ts';
import { viewedRoute } from './approximation.ts';
import type { Approximation, Route } from './types.ts';

export function differentiatedRoute(model: SecondOrder, route: Route): Route {
  if (!model.Ca) return route;
  const view = (velocities: Approximation): Approximation => {
    const [small, { response, doubt }] = [
      withAccelerations(model, velocities.model() as SecondOrder),
      velocities,
    ];
    return {
      ...velocities,
      response: (omega) => response(omega).map((G, k) => differentiatedAt(model, G, omega[k])),
      doubt: doubt && ((omega) => doubt(omega).map((own, k) => own * Math.max(1, omega[k]))),
      model: () => small,
    };
  };
  return viewedRoute(route, view, (G, omega) => differentiatedAt(model, G, omega));
}
