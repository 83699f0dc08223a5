// @ts-check
/** Tables. Each cell names its column, by which tables.css lays a row out on a narrow screen. */
import { h } from "./dom.js";

/** @import { Child } from "./dom.js" */
/** @typedef {{ column: string, isDescending: boolean, sortBy: (column: string) => void }} Order */

/** STORE2 comes before STORE10. */
export const naturalOrder = new Intl.Collator("en", { numeric: true }).compare;

/**
 * A table. A column whose title starts with `>` holds numbers.
 * @param {string[]} columns
 * @param {{ key: string | number, cells: (Child | Child[])[] }[]} rows
 * @param {string} whenEmpty
 * @param {Order} [order] With it, a click on a title sorts the rows.
 */
export function table(columns, rows, whenEmpty, order) {
  if (rows.length === 0) return h("p", { class: "empty" }, whenEmpty);
  const styles = columns.map((title) => ({
    class: title.startsWith(">") && "number",
    "data-column": title.replace(/^>/, ""),
  }));
  const titles = styles.map((style) => {
    const column = style["data-column"];
    const sort = order?.column === column && (order.isDescending ? "descending" : "ascending");
    const title = order ? h("button", { click: () => order.sortBy(column) }, column) : column;
    return h("th", { scope: "col", "aria-sort": sort, ...style }, title);
  });
  const body = rows.map(({ key, cells }) =>
    h("tr", { "data-key": key }, ...cells.map((cell, index) => h("td", styles[index], ...[cell].flat())))
  );
  return h("table", {}, h("thead", {}, h("tr", {}, ...titles)), h("tbody", {}, ...body));
}
