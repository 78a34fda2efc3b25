// Netlists and parasitics that between them reach all parts of their readers.
import { InputError } from '../../core/errors.ts';
import { readSpice } from '../../core/formats/circuit/spice/read.ts';
import type { SpiceFile } from '../../core/formats/circuit/spice/statements.ts';
import { bytesSource, encodeText } from '../../core/formats/source.ts';
import { netlistLines } from '../../core/formats/writers/subcircuit.ts';
import { mayBeCarried } from '../../core/models/circuit/netlist.ts';
import type { Model } from '../../core/models/model.ts';

export const DECKS = [
  `title
.param w=2 r0={w*1k} c0='w>1 ? 1p : max(2p, -w**2)'
.func half(x) {x/2}
.lib parts typical
.subckt top a b gnd params: n=2
X1 a m section r={half(r0)} m=2 ; a comment
X2 m b section
+ r=4k7
L1 a 0 1n
L2 b 0 2nH
K1 L1 L2 0.5
V1 m q dc 0
M1 q a 0 0 nch w=1u
B1 b 0 i=v(m,q)*1m
.ends
.control
shell ls
.endc
.end
`,
  '* flat\n.global vdd\n.option scale=1u\nR1 1 2 R=5 m=2 tc1=1m\nC1 2 0 1pF ic=0\nR2 2 vdd 1MEG\nV1 vdd 0 1\nI1 1 0 1m\n.op\n',
];

const LIBRARY = `.lib typical
.model nch nmos level=1
.subckt section p q r=1
R1 p i {r}
C1 i 0 {c0}
R2 i q 10
I1 i 0 1u
.ends
.endl`;

export const SPEF = `*SPEF "IEEE 1481-1998"
*DESIGN "two nets"
*DELIMITER :
*C_UNIT 1 FF
*R_UNIT 2 KOHM
*L_UNIT 1 UH
*NAME_MAP
*1 a\\[0\\]
*2 u1
*PORTS
*1 I
/* a comment
   of two lines */
*D_NET *1 3
*CONN
*P *1 I
*I *2:A I *L 7 *D INV
*N *1:1 *C 1 2
*CAP
1 *1:1 0.5:1:2 // a comment
2 *1:1 b:1 2
3 *1 0
*RES
1 *1 *1:1 0.1
2 *1:1 *2:A 0.2
*END
*D_NET b 6
*CONN
*I *2:Z O
*P b O
*CAP
1 b:1 4
2 *1:1 b:1 2
*RES
1 *2:Z b:1 0.3
*INDUC
1 b:1 b 0.001
*END
`;

/** A deck that may include one library, which is called parts. */
export function deckModel(deck: Uint8Array | string): Model {
  const file = (id: string, content: Uint8Array): SpiceFile => ({
    id,
    source: bytesSource(id, content),
    include(path) {
      if (path !== 'parts') throw new InputError('there is no such file');
      return file(path, encodeText(LIBRARY));
    },
  });
  return readSpice(file('input', typeof deck === 'string' ? encodeText(deck) : deck)).whole!.build({}).model;
}

/** Reads a deck and writes it again. Whatever it held, no line that is written may be a command. */
export function rewriteDeck(bytes: Uint8Array): void {
  const model = deckModel(bytes);
  for (const line of netlistLines(model.attached!.netlist!, { name: 'part', inputs: [], outputs: [] }))
    if (!/^[*+] [^\n\r]*$/.test(line) && !mayBeCarried(line))
      throw new Error(`It writes ${JSON.stringify(line)}`);
}
