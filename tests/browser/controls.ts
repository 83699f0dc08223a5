/** Finding a page's parts as a user does: by their labels and roles. */
export const field = (page, name) => page.getByLabel(name, { exact: true });
export const card = (page, name) => page.getByRole("region", { name, exact: true });
export const press = (within, name) => within.getByRole("button", { name, exact: true }).click();
export const title = (page, name) => page.getByRole("heading", { name, exact: true, level: 1 }).waitFor();
