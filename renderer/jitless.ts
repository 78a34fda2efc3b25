// zod tries `new Function` when a schema is made, which the content security policy reports as a violation.
import * as z from 'zod';

z.config({ jitless: true });
