import { vi } from 'vitest';

// Where test files share a process, each still gets its own helpers, with their hooks and folders.
vi.resetModules();
