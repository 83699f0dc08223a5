import manifest from "../package.json" with { type: "json" };

export const VERSION: string = manifest.version;

/** The folder that holds package.json. This file and the published bundle both lie one folder below it. */
export const PACKAGE_ROOT: URL = new URL("../", import.meta.url);
