import type { Context } from "hono";
import { ERROR } from "../base/errors.ts";
import { quote } from "../base/refusal.ts";
import type { Gateway } from "../gateway/gateway.ts";
import { TokenRing } from "../gateway/tokens.ts";
import { AccessControl } from "./access.ts";
import type { Forwarder } from "./cluster/forwarder.ts";
import { addOpenApiRoute } from "./openapi.ts";
import { HttpRefusal, problemResponse } from "./problem.ts";
import { addEventRoutes } from "./routes/events.ts";
import { addGatewayRoutes } from "./routes/gateway.ts";
import { addLineRoutes } from "./routes/lines.ts";
import { addMailboxRoutes } from "./routes/mailbox.ts";
import { addManagementRoutes } from "./routes/management.ts";
import { addNodeRoutes } from "./routes/nodes.ts";
import { addOpenRoutes } from "./routes/opens.ts";
import { addOperationRoutes } from "./routes/operations.ts";
import { addTraceRoutes } from "./routes/trace.ts";
import { addWebRoutes } from "./routes/web.ts";
import { Api } from "./route.ts";

function noRoute({ app }: Api, c: Context): HttpRefusal {
  const { method, path } = c.req;
  const allowed = ["GET", "POST", "PUT", "PATCH", "DELETE"].filter((other) =>
    app.router.match(other, path)[0].length > 0
  );
  if (allowed.length === 0) {
    return new HttpRefusal(404, ERROR.NOT_OFFERED, `there is no route ${quote(path)}; see /docs`);
  }
  return new HttpRefusal(405, ERROR.NOT_OFFERED, `this route takes ${allowed.join(", ")}, not ${quote(method)}`, {
    allow: allowed.join(", "),
  });
}

export function createApi(
  gateway: Gateway,
  tokens: TokenRing = new TokenRing(gateway.store, gateway.clock),
  forwarder?: Forwarder,
): Api {
  const api = new Api(gateway, new AccessControl(tokens), forwarder);
  addMailboxRoutes(api);
  addLineRoutes(api);
  addOpenRoutes(api);
  addOperationRoutes(api);
  addTraceRoutes(api);
  addEventRoutes(api);
  addManagementRoutes(api);
  addGatewayRoutes(api);
  addNodeRoutes(api);
  addOpenApiRoute(api);
  addWebRoutes(api);
  api.app.notFound((c) => problemResponse(noRoute(api, c)));
  api.app.onError((error) => problemResponse(api.asRefusal(error)));
  return api;
}
