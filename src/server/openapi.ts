import * as z from "zod";
import { VERSION } from "../core/version.ts";
import type { Route } from "./route.ts";

const jsonSchema = (schema: z.ZodType) => {
  const { $schema: _, ...rest } = z.toJSONSchema(schema, { io: "input" });
  return rest;
};
const BINARY = { type: "string", format: "binary" };
const ERROR = { type: "object", properties: { error: { type: "string" } }, required: ["error"] };

function operationOf(
  { path, summary, input, body, answer = [200, "application/json"], open }: Route,
): object {
  const { properties = {} } = input ? jsonSchema(input) : {};
  const parameters = Object.entries(properties).map(([name, schema]) =>
    path.includes(`:${name}`)
      ? { name, in: "path", required: true, schema }
      : { name, in: "query", schema }
  );
  const content = body === "video"
    ? {
      "application/octet-stream": { schema: BINARY },
      "multipart/form-data": {
        schema: { type: "object", properties: { file: BINARY, ...properties } },
      },
    }
    : body && { "application/json": { schema: jsonSchema(body) } };
  const [status, type] = answer;
  return {
    summary,
    parameters,
    ...content && { requestBody: { required: true, content } },
    ...open && { security: [] },
    responses: {
      [status]: { description: summary, ...type && { content: { [type]: {} } } },
      default: {
        description: "The cause of a refusal or a failure",
        content: { "application/json": { schema: ERROR } },
      },
    },
  };
}

/** The OpenAPI description of `routes`. */
export function describeApi(routes: readonly Route[]): object {
  const byPath = Map.groupBy(routes, ({ path }) => path.replace(/:(\w+)/g, "{$1}"));
  const paths = [...byPath].map((
    [path, same],
  ) => [path, Object.fromEntries(same.map((one) => [one.method, operationOf(one)]))]);
  return {
    openapi: "3.1.0",
    info: { title: "Linger", version: VERSION },
    security: [{ token: [] }],
    components: { securitySchemes: { token: { type: "http", scheme: "bearer" } } },
    paths: Object.fromEntries(paths),
  };
}
