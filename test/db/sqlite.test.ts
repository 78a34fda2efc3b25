import { expect, it } from 'vitest';
import { openDatabase } from '../../db/sqlite.ts';

it('opens SQLite on this runtime, with blobs and transactions that roll back', () => {
  const database = openDatabase(':memory:');
  database.exec('CREATE TABLE chunks (bytes BLOB NOT NULL)');
  const insert = database.prepare('INSERT INTO chunks VALUES (?)');
  insert.run(Buffer.from([1, 2, 3]));
  const failing = database.transaction(() => [Buffer.from([4]), null].forEach((bytes) => insert.run(bytes)));

  expect(failing).toThrow('NOT NULL');
  expect(database.prepare('SELECT bytes FROM chunks').all()).toEqual([{ bytes: Buffer.from([1, 2, 3]) }]);
  database.close();
});
