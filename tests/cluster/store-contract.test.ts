import { PostgresStore } from "../../store/postgres/postgres-store.ts";
import { CONTRACT, holdTo } from "../store/contract.ts";
import { startPostgres } from "../support/postgres.ts";

Deno.test("PostgreSQL keeps the store's contract", async (t) => {
  await using postgres = await startPostgres();
  for (const [name, test] of Object.entries(CONTRACT)) {
    const { url } = await postgres.newDatabase();
    await t.step(name, () => holdTo(test, () => PostgresStore.open(url)));
  }
});
