// @ts-check
/// <reference lib="dom" />
/** Starts Swagger UI on the gateway's own document. */

const dark = matchMedia("(prefers-color-scheme: dark)");
const followSystem = () => document.documentElement.classList.toggle("dark-mode", dark.matches);
dark.addEventListener("change", followSystem);
followSystem();

Reflect.get(globalThis, "SwaggerUIBundle")({
  url: "openapi.json",
  dom_id: "#reference",
  deepLinking: true,
  displayRequestDuration: true,
  defaultModelsExpandDepth: 0,
  // The default is a validator on the internet.
  validatorUrl: null,
});
