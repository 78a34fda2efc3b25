"""Holds what Ritz printed and exported against what is known of the model."""
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.io import loadmat

from measure import INFINITE, TAIL, UNKNOWN, Exported, Range, around, frequencies, gains, grid, norms
from modal import growth

EXACT_WITHIN, ESTIMATE_WITHIN = 1.01, 2
# Over its valid band, a result claims an error of at most this share of the response.
VALID_WITHIN = 0.1
# An error below this share of the norm is rounding. An estimate that puts it there too has said all that can be said.
ROUNDING = 1e-12
# A bound that is attained, as that of one dropped state is, may differ from the error in its last digits.
BOUND_SLACK = 1e-9
# A difference at infinite frequency below this share of the peak gain is rounding, and leaves the H2 error finite.
SAME_FEEDTHROUGH = 1e-11
# Rounding in a kept pole at zero swamps any error near DC. So the error is at least what it is from the first of these
# shares of the slowest decaying pole, and at most what it is from the second.
ABOVE_RIGID = (1 / 3, 1 / 100)
# Rounding has not moved a pole at zero by this share of the slowest decaying one.
NEAR_ZERO = 1e-3


def finding(kind, what, outcome, text=""):
    """`outcome` is right, wrong, or open where the oracle cannot decide."""
    return dict(kind=kind, what=what, outcome=outcome, text=text)


def fact(kind, what, holds, text):
    return finding(kind, what, "open" if holds is None else "right" if holds else "wrong", text)


def figure(what, value, quality, truth):
    if value is None:
        return finding("withheld", what, "open")
    value = float(value)
    text = f"{value:.6g} ({quality}), but the truth is from {truth.low:.6g} to {truth.high:.6g}"
    if quality == "bound":
        violated = value < truth.low * (1 - BOUND_SLACK)
        return fact("bound", what, False if violated else True if value * EXACT_WITHIN >= truth.high else None, text)
    factor = EXACT_WITHIN if quality == "exact" else ESTIMATE_WITHIN
    wrong = value * factor < truth.low or value > truth.high * factor
    right = value * factor >= truth.high and value <= truth.low * factor
    return fact("exact" if quality == "exact" else "estimate", what, False if wrong else right or None, text)


def difference(first, second):
    def at(omega):
        (G, ours), (own, theirs) = first.at(omega), second.at(omega)
        return G - own, ours + theirs

    return at


class Judge:
    def __init__(self, drawn):
        self.drawn, self.truth, self.dt = drawn, drawn.truth, drawn.truth.dt
        rates = growth(self.truth.poles, self.dt)
        self.on_boundary, self.lasting = (rates == 0).any(), int((rates >= 0).sum())
        self.verdict = "unstable" if (rates > 0).any() else "free" if drawn.rigid else "marginal" if self.lasting else "stable"
        self.part = self.truth.decaying()
        if drawn.descriptor:
            self.part = replace(self.part, D=0 * self.part.D)

    @cached_property
    def norms(self):
        """Of the decaying part."""
        return dict(zip(["h2", "hinf"], norms(self.part.at, self.part.poles, self.dt)))

    def analysis(self, printed):
        said = printed.get("verdict") or {True: "stable", False: "not stable", None: "undecided"}[printed["stable"]]
        text = f"{said}, but it is {self.verdict}. {printed['remarks'].get('stable')}"
        is_stable = self.verdict == "stable"
        yield fact("decided", "verdict", said != "undecided", text)
        if said != "undecided":
            agrees = said == self.verdict or (said == "not stable" and not is_stable)
            yield fact("verdict", "verdict", agrees and bool(printed["stable"]) == is_stable, text)
        if said == "free":
            yield fact("verdict", "rigid", printed.get("rigid") == self.drawn.rigid, f"{printed.get('rigid')} for {self.drawn.rigid}")
        for name, truth in self.norms.items():
            # A model that does not decay has infinite norms, unless a remark says that they are those of a part.
            whole = not is_stable and (printed[name] == "Infinity" or not printed["remarks"].get(name))
            yield figure(name, printed[name], printed["quality"][name], INFINITE if whole else truth)
        if printed["hsv"]:
            yield self._hankel(printed["hsv"], printed["quality"]["hsv"])

    def _hankel(self, printed, quality):
        """One finding for all values: the first that is wrong, or else the leading one."""
        values, doubt = self.part.hankel()
        values = np.r_[values, np.zeros(len(printed))]
        each = [figure(f"hsv {k + 1}", value, quality, around(values[k], doubt)) for k, value in enumerate(printed)]
        return next((one for one in each if one["outcome"] == "wrong"), each[0])

    def _slowest(self, reduced):
        """The slowest pole of either model that is not one at zero."""
        ours = abs(frequencies(self.part.poles, self.dt)).min()
        theirs = np.sort(abs(frequencies(reduced.poles, self.dt)))
        return theirs[(np.arange(len(theirs)) >= self.lasting) | (theirs > NEAR_ZERO * ours)].min(initial=ours)

    def _errors(self, reduced):
        at = difference(self.truth, reduced)
        poles, offset, constant = np.r_[self.truth.poles, reduced.poles], 0, Range(0, 0)
        if self.dt is None:
            far, noise = at([TAIL**4 * abs(poles).max()])
            offset, constant = far.real, around(gains(far.real)[0], noise[0])
        if self.on_boundary:
            slowest = self._slowest(reduced)
            least, most = (norms(at, poles, self.dt, share * slowest, offset) for share in ABOVE_RIGID)
            h2, hinf = (one.hull(other) for one, other in zip(least, most))
            dc = UNKNOWN
        else:
            h2, hinf = norms(at, poles, self.dt, offset=offset)
            G, noise = at([0])
            dc = around(gains(G)[0], noise[0])
        differs = constant.low > SAME_FEEDTHROUGH * self.norms["hinf"].high
        return dict(h2=INFINITE if differs else h2, hinf=hinf, dc=dc), constant.high > 0

    def _dc_gain(self):
        sizes = [around(gains(G)[0], noise[0]) for G, noise in (self.part.at([0]), self.truth.at([0]))]
        return sizes[0].hull(sizes[1]) if self.verdict == "unstable" else sizes[0]

    def _where_it_holds(self, reduced, error):
        """The valid band and the worst channel, which are sampled figures, and so held to what estimates are."""
        poles = np.r_[self.truth.poles, reduced.poles]
        if error.get("validBand"):
            omega, _ = grid(poles, self.dt, *map(float, error["validBand"]))
            (G, ours), (own, theirs) = self.truth.at(omega), reduced.at(omega)
            shares = np.nan_to_num((gains(G - own) - ours - theirs) / (gains(G) + ours))
            text = f"{error['validBand']}, but the error is {shares.max():.3g} of the response at {omega[shares.argmax()]:.6g}"
            yield fact("estimate", "validBand", shares.max() <= ESTIMATE_WITHIN * VALID_WITHIN, text)
        if error.get("worstChannel") and self.verdict == "stable":
            i, j = (slice(error["worstChannel"][name] - 1, error["worstChannel"][name]) for name in ["output", "input"])
            truth, part = (replace(G, b=G.b[:, j], c=G.c[i], D=G.D[i, j]) for G in (self.truth, self.part))
            gap = norms(difference(truth, reduced.channel(i, j)), poles, self.dt)[1]
            share = gap.over(norms(part.at, part.poles, self.dt)[1])
            yield figure("worstChannel", error["worstChannel"]["relative"], "estimate", share)

    def run(self, printed, code, path):
        reduced = Exported(loadmat(path), self.dt)
        is_stable, error = reduced.is_stable(), printed["error"]
        truths, may_differ = self._errors(reduced)
        yield fact("verdict", "states", printed["states"] <= len(reduced.A), f"{printed['states']}, but {len(reduced.A)} are exported")
        if self.verdict == "stable":
            if printed["stable"] is not None and printed.get("verdict") != "undecided":
                holds = None if is_stable is None else printed["stable"] == is_stable and (is_stable or code == 3)
                yield fact("verdict", "stable", holds, f"{printed['stable']} with exit code {code}, but it is {is_stable}")
            if not is_stable:
                truths |= {name: INFINITE if is_stable is False else truths[name].hull(INFINITE) for name in self.norms}
        if printed.get("verdict") in ["stable", "free", "marginal"] and self.verdict != "stable":
            fastest = growth(reduced.poles, self.dt).max() / abs(self.part.poles).min()
            yield fact("verdict", "verdict", fastest < NEAR_ZERO or is_stable is not False, f"{printed['verdict']}, but a pole grows")
        if is_stable or self.verdict != "stable":
            yield from self._where_it_holds(reduced, error)
        if printed["status"] != "converged":
            yield fact("verdict", "exit code", code == 3, f"{code} with the status {printed['status']}")
        sizes = self.norms | dict(dc=self._dc_gain())
        for name, truth in truths.items():
            value, quality = error[f"{name}Absolute"], error["quality"][name]
            # Strictly, the last bit of a feedthrough or of a kept pole makes an error infinite.
            if value == "Infinity" and (self.verdict != "stable" or (name == "h2" and may_differ)):
                truth = truth.hull(INFINITE)
            floor = ROUNDING * self.norms["h2" if name == "h2" else "hinf"].high
            if quality == "estimate" and value is not None and max(float(value), truth.high) < floor:
                yield finding("rounding", name, "open")
                continue
            yield figure(f"{name}Absolute", value, quality, truth)
            # A remark on the DC error says that it is relative to something else.
            if value is not None and not (name == "dc" and error["remarks"]["dc"]):
                yield figure(f"{name}Relative", error[f"{name}Relative"], quality, truth.over(sizes[name]))
        for name in self.norms:
            own = printed["bounds"].get(name)
            if own and own["quality"] != "estimate":
                yield figure(f"bounds.{name}", own["value"], own["quality"], truths[name])
            if error.get(f"{name}Bound") is not None:
                yield figure(f"{name}Bound", error[f"{name}Bound"], "bound", truths[name])
            target = printed["options"].get(f"target{name.capitalize()}")
            # Exit code 3 withdraws the claim, except where the model's own poles call for it.
            if target and printed["status"] == "converged" and (code == 0 or self.verdict in ["unstable", "marginal"]):
                yield figure(f"target of {name}", target, "bound", truths[name].over(sizes[name])) | dict(kind="target")
