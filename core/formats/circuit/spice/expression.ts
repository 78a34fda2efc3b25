// Parameters and expressions, as ngspice evaluates them. Nothing here is handed to JavaScript's own evaluator.
import { formatCount } from '../../../counts.ts';
import { quote } from '../../text/number.ts';
import { CIRCUIT_LIMITS } from '../limits.ts';
import { spiceNumber } from './number.ts';
import { faultAt, type Place } from './statements.ts';

export interface Formula {
  readonly text: string;
  readonly place: Place;
  /** Of a function. */
  readonly arguments?: readonly string[];
}

/** The parameters of one instance. What it lacks is looked up in its caller. */
export interface Scope {
  readonly formulas: ReadonlyMap<string, Formula>;
  readonly values: Map<string, number>;
  readonly caller?: Scope;
}

type Operation = (...operands: number[]) => number;

const MATH = [
  'abs',
  'sqrt',
  'exp',
  'log',
  'log10',
  'sin',
  'cos',
  'tan',
  'asin',
  'acos',
  'atan',
  'sinh',
  'cosh',
  'tanh',
  'asinh',
  'acosh',
  'atanh',
  'floor',
  'ceil',
  'min',
  'max',
  'pow',
] as const;

/** SPICE raises the size of the base. */
const power: Operation = (a, b) => Math.abs(a) ** b;
const nominal: Operation = (value) => value;

const FUNCTIONS = new Map<string, Operation>([
  ...MATH.map((name): [string, Operation] => [name, Math[name]]),
  ...['gauss', 'agauss', 'unif', 'aunif'].map((name): [string, Operation] => [name, nominal]),
  ...Object.entries<Operation>({
    ln: Math.log,
    arctan: Math.atan,
    int: Math.trunc,
    nint: Math.round,
    sgn: Math.sign,
    sqr: (x) => x * x,
    pwr: power,
    ternary_fcn: (test, a, b) => (test ? a : b),
  }),
]);

/** From the loosest binding to the tightest. All group from the left, powers too. */
const LEVELS: readonly Readonly<Record<string, Operation>>[] = [
  { '||': (a, b) => Number(a !== 0 || b !== 0) },
  { '&&': (a, b) => Number(a !== 0 && b !== 0) },
  {
    '==': (a, b) => Number(a === b),
    '!=': (a, b) => Number(a !== b),
    '<>': (a, b) => Number(a !== b),
    '<': (a, b) => Number(a < b),
    '>': (a, b) => Number(a > b),
    '<=': (a, b) => Number(a <= b),
    '>=': (a, b) => Number(a >= b),
  },
  { '+': (a, b) => a + b, '-': (a, b) => a - b },
  { '*': (a, b) => a * b, '/': (a, b) => a / b, '%': (a, b) => a % b, '\\': (a, b) => Math.trunc(a / b) },
  { '^': power, '**': power },
];
const SUMS = 3;

const OPERATORS = new Map(
  LEVELS.flatMap((operators, level) =>
    Object.entries(operators).map(([sign, apply]) => [sign, { level, apply }]),
  ),
);

const TOKEN =
  /(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?[\p{L}\d]*|[a-z_][\w.]*|\*\*|[<>=!]=|<>|&&|\|\||[^\s'"]/gu;

/** Whether it depends on the simulation, so that no number can stand for it. */
export const isBehavioural = (text: string): boolean => /\b(?:[vi]\s*\(|(?:time|temper|hertz)\b)/i.test(text);

/** Evaluates formulas within one budget of work. */
export class Evaluator {
  private readonly tokens: Map<string, readonly (string | number)[]> = new Map();
  private readonly pending: Formula[] = [];
  private terms: number = 0;
  private termsBefore: number = 0;
  private depth: number = 0;

  value(formula: Formula, scope: Scope): number {
    this.termsBefore = this.terms;
    const value = this.evaluate(formula, scope);
    if (!Number.isFinite(value))
      throw faultAt(formula.place, `${quote(formula.text)} is not a finite number`);
    return value;
  }

  private tokensOf(text: string): readonly (string | number)[] {
    let tokens = this.tokens.get(text);
    if (tokens) return tokens;
    const found = text.toLowerCase().replaceAll('{', '(').replaceAll('}', ')').match(TOKEN) ?? [];
    tokens = found.map((token) => spiceNumber(token, true) ?? token);
    this.tokens.set(text, tokens);
    return tokens;
  }

  private parameter(name: string, scope: Scope, place: Place): number {
    let isCircular = false;
    for (let owner: Scope | undefined = scope; owner; owner = owner.caller) {
      const [known, formula] = [owner.values.get(name), owner.formulas.get(name)];
      if (known !== undefined) return known;
      // In r={r} the second is the caller's.
      if (!formula || (isCircular = this.pending.includes(formula))) continue;
      this.pending.push(formula);
      const value = this.evaluate(formula, owner);
      this.pending.pop();
      owner.values.set(name, value);
      return value;
    }
    if (name === 'pi') return Math.PI;
    const isOwn = isCircular || this.pending.some((formula) => formula === scope.formulas.get(name));
    throw faultAt(place, `the parameter ${quote(name)} ${isOwn ? 'depends on itself' : 'is not defined'}`);
  }

  private call(name: string, operands: number[], scope: Scope, place: Place): number {
    for (let owner: Scope | undefined = scope; owner; owner = owner.caller) {
      const formula = owner.formulas.get(`${name}(`);
      if (!formula) continue;
      if (formula.arguments!.length !== operands.length)
        throw faultAt(place, `${quote(name)} takes ${formula.arguments!.length} arguments`);
      const values = new Map(formula.arguments!.map((argument, k) => [argument, operands[k]]));
      return this.evaluate(formula, { formulas: new Map(), values, caller: scope });
    }
    const builtIn = FUNCTIONS.get(name);
    if (!builtIn) throw faultAt(place, `there is no function ${quote(name)}`);
    return builtIn(...operands);
  }

  private evaluate({ text, place }: Formula, scope: Scope): number {
    const tokens = this.tokensOf(text);
    const { termsOfValue, terms, expressionDepth } = CIRCUIT_LIMITS;
    this.terms += tokens.length;
    const limit = this.terms > terms ? terms : this.terms - this.termsBefore > termsOfValue && termsOfValue;
    if (limit) throw faultAt(place, `expressions expand past the limit of ${formatCount(limit)} terms`);
    let at = 0;
    const malformed = (): Error => faultAt(place, `${quote(text)} is neither a number nor an expression`);
    const takes = (token: string): boolean => tokens[at] === token && ++at > 0;
    const expect = (token: string): void => {
      if (!takes(token)) throw malformed();
    };
    const nested = (read: () => number): number => {
      if (++this.depth > expressionDepth)
        throw faultAt(place, `an expression is nested deeper than the limit of ${expressionDepth}`);
      const value = read();
      this.depth--;
      return value;
    };
    const atom = (): number => {
      const token = tokens[at++];
      if (typeof token === 'number') return token;
      if (token === '-' || token === '+') return (token === '-' ? -1 : 1) * nested(atom);
      if (token === '!') return Number(nested(atom) === 0);
      if (token !== '(' && !/^[a-z_]/.test(token ?? '')) throw malformed();
      if (token !== '(' && !takes('(')) return this.parameter(token, scope, place);
      const operands: number[] = [];
      if (token === '(' || tokens[at] !== ')')
        do operands.push(nested(whole));
        while (token !== '(' && takes(','));
      expect(')');
      return token === '(' ? operands[0] : this.call(token, operands, scope, place);
    };
    const operation = (least: number): number => {
      // A leading minus is a subtraction, so that -2**2 is -4.
      let value = least <= SUMS && tokens[at] === '-' ? 0 : atom();
      for (
        let next = OPERATORS.get(tokens[at] as string);
        next && next.level >= least;
        next = OPERATORS.get(tokens[at] as string)
      ) {
        at++;
        value = next.apply(value, operation(next.level + 1));
      }
      return value;
    };
    const whole = (): number => {
      const test = operation(0);
      if (!takes('?')) return test;
      const first = nested(whole);
      expect(':');
      const second = nested(whole);
      return test ? first : second;
    };
    const value = nested(whole);
    if (at < tokens.length) throw malformed();
    return value;
  }
}
